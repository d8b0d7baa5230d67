import { isAbsolute, relative, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { HooklineError } from '@hookline/core'
import type { Rollout, WiredProcess } from '@hookline/internal'
import { flush, read, replace } from './disk.ts'
import { decode, type Document } from './file-format.ts'
import { isSame, type Storage, type Write } from './storage.ts'
import { watchFile } from './watch-file.ts'

/** A wiring in a JSON file, which has no history and knows of no other process. */
export class FileStorage implements Storage {
  readonly name: string
  readonly #path: string
  readonly #report: (error: unknown) => void

  constructor(file: string | URL, report: (error: unknown) => void) {
    const path = (this.#path = typeof file === 'string' ? resolve(file) : fileURLToPath(file))
    const short = relative(process.cwd(), path)
    this.name = (short.startsWith('..') || isAbsolute(short) ? path : short).replaceAll('\\', '/')
    this.#report = report
  }

  async read(): Promise<Buffer | undefined> {
    return read(this.#path)
  }

  decode(bytes: Buffer): Document {
    return decode(bytes, this.name)
  }

  async write(write: Write): Promise<void> {
    const folders = await replace(this.#path, write.bytes, (rename) => {
      write.confirm()
      if (!write.overwrite) this.#refuseIfChanged(write.base)
      rename()
      write.enforce()
    })
    // The save has happened, so its caller must not hear that it failed.
    await flush(folders).catch(this.#report)
  }

  gone(outcome = 'Nothing was loaded'): Error {
    return new HooklineError(
      'WIRING_FILE_CHANGED',
      `${outcome}: ${this.name} was deleted since it was loaded. Restore it, or save with "overwrite" to write it anew.`,
    )
  }

  async hasHeld(): Promise<boolean> {
    return false
  }

  async history(): Promise<[]> {
    return []
  }

  watch(onChange: () => void): () => void {
    return watchFile(this.#path, onChange)
  }

  async announce(): Promise<void> {}

  async rollout(self: WiredProcess): Promise<Rollout> {
    return { storage: 'file', revision: self.revision, processes: [self] }
  }

  async close(): Promise<void> {}

  #refuseIfChanged(base: Buffer | undefined): void {
    const now = read(this.#path)
    if (isSame(now, base)) return
    if (!now) throw this.gone('Nothing was saved')
    throw new HooklineError(
      'WIRING_FILE_CHANGED',
      `Nothing was saved: ${this.name} was ${base ? 'changed' : 'created'} since the wiring was loaded. Call reload() to put it in force and redo your changes, or save with "overwrite" to replace it.`,
    )
  }
}
