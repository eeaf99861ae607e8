/** Explains the failure to load code that starts a server. Only the global set-up loads such code. */
export function explainMissing(error: NodeJS.ErrnoException): never {
  if (!error.message.includes("'@kit/containers")) throw error;
  throw new Error(
    "@kit/db starts its servers with @kit/containers, which is not installed. Install Kit's " +
      'kit-containers-*.tgz too, in the same way as kit-db-*.tgz.',
    { cause: error },
  );
}
