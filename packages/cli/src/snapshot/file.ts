import { readFile } from 'node:fs/promises'
import { HooklineError } from '@hookline/core'
import { messageOf } from '../text.ts'
import { parseSnapshot } from './format.ts'
import type { Snapshot } from './snapshot.ts'

export async function readSnapshot(file: string): Promise<Snapshot> {
  const bytes = await readFile(file).catch((cause: NodeJS.ErrnoException) => {
    const message =
      cause.code === 'ENOENT'
        ? `There is no file "${file}". Check --against, or write it with "hookline snapshot".`
        : `Could not read ${file} (${cause.code ?? messageOf(cause)}). Check --against.`
    throw new HooklineError('BAD_SNAPSHOT', message, { cause })
  })
  return parseSnapshot(new TextDecoder(encodingOf(bytes)).decode(bytes), file)
}

/** Windows PowerShell redirects to UTF-16. A snapshot starts in ASCII, so a zero byte tells too. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff || second === 0) return 'utf-16le'
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8'
}
