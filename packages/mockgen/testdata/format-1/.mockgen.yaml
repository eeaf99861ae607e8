# Every key of format 1. Never edit this folder: it stands for what users have committed.
all: false
recursive: true
exclude: [src/legacy, '**/*.draft.ts']
exclude-regex: Options$
include-auto-generated: false
disable-func-mocks: true
tsconfig: tsconfig.json
dir: '{{.InterfaceDir}}/mocks'
filename: '{{.InterfaceName | kebabcase}}.mock.ts'
mockname: 'mock{{.InterfaceName}}'
template: mock
boilerplate-file: notice.txt
log-level: warn
packages:
  ./src:
    config:
      include-regex: ^Mail
    interfaces:
      Repository:
        config: &rows
          replace-type:
            - ./src/ports.ts#Row=./src/rows.ts#WideRow
        configs:
          - mockname: mockRows
          - <<: *rows
            mockname: mockRowsAgain
