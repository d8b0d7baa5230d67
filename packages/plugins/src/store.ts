import { createHash } from 'node:crypto'
import { isAbsolute, relative } from 'node:path'
import { combine, HooklineError, type EventDispatcher } from '@hookline/core'
import { checkWiring, type Wired } from './check-wiring.ts'
import { copyJson } from './copy-json.ts'
import { flush, read, replace } from './disk.ts'
import { decode, encode, type Document } from './file-format.ts'
import { listen } from './listen.ts'
import { pointsOf } from './points.ts'
import type { Registry } from './registry.ts'
import type { SaveOptions } from './types/plugins.ts'
import type { Wiring } from './types/wiring.ts'
import { issueAt, WiringError, type Path, type WiringIssue } from './wiring-error.ts'

/** Keeps the wiring in force, its listeners and its file in step. */
export class Store {
  wiring: Wiring = {}
  readonly #dispatcher: EventDispatcher
  readonly #registry: Registry
  readonly #file: string
  /** The file as messages and listings name it. */
  readonly #name: string
  /** The file as it was last read or written, if it existed. */
  #bytes: Buffer | undefined
  #removeListeners = combine()
  #queue: Promise<unknown> = Promise.resolve()
  #waiting = 0

  constructor(dispatcher: EventDispatcher, registry: Registry, file: string) {
    this.#dispatcher = dispatcher
    this.#registry = registry
    this.#file = file
    const short = relative(process.cwd(), file)
    this.#name = (short.startsWith('..') || isAbsolute(short) ? file : short).replaceAll('\\', '/')
  }

  get revision(): string {
    return createHash('sha256').update(JSON.stringify(this.wiring)).digest('hex').slice(0, 16)
  }

  /** Whether the wiring names a plugin, or a save that is under way might. */
  mayUse(id: string): boolean {
    const entries = Object.values(this.wiring).flat()
    return this.#waiting > 0 || entries.some(({ plugin }) => plugin === id)
  }

  load(): Promise<string> {
    return this.#inTurn(async () => {
      const bytes = read(this.#file)
      // A file that has gone must not take the guards with it.
      if (!bytes) this.#refuseIfChanged('Nothing was loaded')
      const document = decode(bytes ?? encode({}), this.#name)
      const issues: WiringIssue[] = []
      const points = pointsOf(this.#dispatcher)
      const wired = await checkWiring(document.wiring, this.#registry, points, (code, path, text) =>
        issues.push({ ...issueAt(code, path, text), source: document.sourceOf(path) }),
      )
      if (issues.length > 0) throw new WiringError(`${this.#name} was not loaded. Correct:`, issues)
      if (wired.length + Object.keys(this.wiring).length > 0) this.#refuseIfLocked()
      this.#enforce(document, wired, bytes)
    })
  }

  save(given: unknown, { revision, overwrite }: SaveOptions): Promise<string> {
    const issues: WiringIssue[] = []
    const lost: Path[] = []
    // Copied at once, since the caller may change it while this save waits its turn.
    const wiring = copyJson(given, (path, text) => {
      lost.push(path)
      issues.push(issueAt('MALFORMED', path, text))
    })
    return this.#inTurn(async () => {
      this.#refuseIfLocked()
      if (revision !== undefined) this.#refuseIfStale(revision)
      const points = pointsOf(this.#dispatcher)
      const wired = await checkWiring(wiring, this.#registry, points, (code, path, text) => {
        const isTold = lost.some((it) => it.every((key, depth) => key === path[depth]))
        if (!isTold) issues.push(issueAt(code, path, text))
      })
      if (issues.length > 0) throw new WiringError('Nothing was saved. Correct:', issues)

      const bytes = encode(wiring)
      const document = decode(bytes, this.#name)
      const folders = await replace(this.#file, bytes, (rename) => {
        this.#refuseIfLocked()
        if (!overwrite) this.#refuseIfChanged('Nothing was saved')
        rename()
        this.#enforce(document, wired, bytes)
      })
      // The save has happened, so its caller must not hear that it failed.
      await flush(folders).catch((error: unknown) => this.#dispatcher.reportError(error))
    })
  }

  #inTurn(job: () => Promise<void>): Promise<string> {
    this.#waiting++
    const done = this.#queue
      .then(job)
      .then(() => this.revision)
      .finally(() => this.#waiting--)
    this.#queue = done.catch(() => {})
    return done
  }

  /** Synchronous, so that no call can begin between the old listeners and the new. */
  #enforce(document: Document, wired: Wired[], bytes: Buffer | undefined): void {
    this.#dispatcher.batch(() => {
      const removers = wired.map((entry) =>
        listen(this.#dispatcher, entry, document.sourceOf([entry.event, entry.index])),
      )
      this.#removeListeners()
      this.#removeListeners = combine(...removers)
      this.wiring = document.wiring as Wiring
      this.#bytes = bytes
    })
  }

  #refuseIfLocked(): void {
    if (!this.#dispatcher.locked) return
    throw new HooklineError(
      'LOCKED',
      'The dispatcher is locked, so its wiring cannot change. Call lock() only after the last change.',
    )
  }

  #refuseIfStale(revision: string): void {
    if (revision === this.revision) return
    throw new HooklineError(
      'WIRING_CONFLICT',
      'Nothing was saved: the wiring has changed since you read it. Read it again, and redo your changes.',
    )
  }

  #refuseIfChanged(outcome: string): void {
    const [now, known] = [read(this.#file), this.#bytes]
    if (now && known ? now.equals(known) : now === known) return
    const advice = now
      ? `was ${known ? 'changed' : 'created'} since the wiring was loaded. Call reload() to put it in force and redo your changes, or save with "overwrite" to replace it.`
      : 'was deleted since it was loaded. Restore it, or save with "overwrite" to write it anew.'
    throw new HooklineError('WIRING_FILE_CHANGED', `${outcome}: ${this.#name} ${advice}`)
  }
}
