import { messageOf } from '@kit/core';

function isMusl(): boolean {
  const report = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  return process.platform === 'linux' && report.header.glibcVersionRuntime === undefined;
}

function causeOf(text: string, temp: string, usesMusl: () => boolean): string | undefined {
  const elsewhere = `Point ${process.platform === 'win32' ? 'TEMP' : 'TMPDIR'} at another folder`;
  if (/ENOSPC|EDQUOT|No space left on device|Disk quota exceeded/.test(text))
    return `${temp} is full, and Postgres needs about 200 MB there. ${elsewhere}, or make room.`;
  if (/spawn .*EACCES|failed to map segment/.test(text))
    return `Programs cannot run from ${temp}, which is probably mounted noexec. ${elsewhere}.`;
  if (/administrative permissions/.test(text))
    return 'Postgres refuses to run from an elevated shell. Use one that was not started as administrator.';
  if (/spawn .*ENOENT|Error (relocating|loading shared library)/.test(text) && usesMusl()) {
    return (
      'The Postgres that comes with Kit needs glibc, and this system has musl, as Alpine does. ' +
      'Install one (apk add postgresql17 postgresql17-contrib), and name it with the option version: 17.'
    );
  }
  return undefined;
}

/** Puts the cause and its remedy first, where the machine is why a local Postgres did not start. */
export function diagnose(error: unknown, temp: string, usesMusl = isMusl): unknown {
  const cause = causeOf(messageOf(error), temp, usesMusl);
  return cause === undefined ? error : new Error(`${cause}\n${messageOf(error)}`, { cause: error });
}
