# yaml-language-server: $schema=../../node_modules/@kit/mockgen/schema.json
dir: test
filename: '{{.PackageName}}.mock.ts'
packages:
  ./src/ports.ts:
    interfaces:
      PasswordHasher:
      Tokens:
      UserRepository:
