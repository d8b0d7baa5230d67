import { createHash } from 'node:crypto'
import { combine, HooklineError, type EventDispatcher } from '@hookline/core'
import { checkWiring, newEntriesSince, type Wired } from './check-wiring.ts'
import { copyJson } from './copy-json.ts'
import { listen } from './listen.ts'
import { pointsOf } from './points.ts'
import type { Registry } from './registry.ts'
import { encode, type Document } from './storage/file-format.ts'
import { isSame, type Storage } from './storage/storage.ts'
import type { SaveOptions } from './types/plugins.ts'
import type { Wiring } from './types/wiring.ts'
import { issueAt, WiringError, type Path, type Report, type WiringIssue } from './wiring-error.ts'

const revisionOf = (wiring: unknown): string =>
  createHash('sha256').update(JSON.stringify(wiring)).digest('hex').slice(0, 16)

/** Keeps the wiring in force, its listeners and its storage in step. */
export class Store {
  wiring: Wiring = {}
  revision = revisionOf({})
  /** The enabled entries of the wiring in force. */
  wired: readonly Wired[] = []
  readonly #dispatcher: EventDispatcher
  readonly #registry: Registry
  readonly #storage: Storage
  /** What was last read or written, if anything was stored. */
  #bytes: Buffer | undefined
  #removeListeners = combine()
  #queue: Promise<unknown> = Promise.resolve()
  #waiting = 0

  constructor(dispatcher: EventDispatcher, registry: Registry, storage: Storage) {
    this.#dispatcher = dispatcher
    this.#registry = registry
    this.#storage = storage
  }

  get isStored(): boolean {
    return this.#bytes !== undefined
  }

  /** Whether the wiring names a plugin, or a save that is under way might. */
  mayUse(id: string): boolean {
    const entries = Object.values(this.wiring).flat()
    return this.#waiting > 0 || entries.some(({ plugin }) => plugin === id)
  }

  load(): Promise<string> {
    return this.#inTurn(async () => this.#takeUp(await this.#storage.read()))
  }

  /** Loads only if something else is stored than what is in force. */
  async catchUp(): Promise<void> {
    // Asked out of turn first, so that a heartbeat neither delays a save nor counts as one.
    if (isSame(await this.#storage.read(), this.#bytes)) return
    await this.#inTurn(async () => {
      const bytes = await this.#storage.read()
      if (!isSame(bytes, this.#bytes)) await this.#takeUp(bytes)
    })
  }

  /** Stores the wiring of another storage, if that has one. It is checked as a load is. */
  copyFrom(origin: Storage): Promise<string> {
    return this.#inTurn(async () => {
      const bytes = await origin.read()
      if (!bytes) return
      const document = origin.decode(bytes)
      await this.#write(document.wiring, await this.#checkLoad(document, origin), false)
    })
  }

  save(given: unknown, { revision, overwrite = false }: SaveOptions): Promise<string> {
    const issues: WiringIssue[] = []
    const lost: Path[] = []
    // Copied at once, since the caller may change it while this save waits its turn.
    const wiring = copyJson(given, (path, text) => {
      lost.push(path)
      issues.push(issueAt('MALFORMED', path, text))
    })
    const report: Report = (code, path, text) => {
      const isTold = lost.some((it) => it.every((key, depth) => key === path[depth]))
      if (!isTold) issues.push(issueAt(code, path, text))
    }
    return this.#inTurn(async () => {
      this.#refuseIfLocked()
      if (revision !== undefined) this.#refuseIfStale(revision)
      const isRestored = await this.#storage.hasHeld(revisionOf(wiring))
      const isNew = isRestored ? undefined : newEntriesSince(this.wiring)
      const points = pointsOf(this.#dispatcher)
      const wired = await checkWiring(wiring, this.#registry, points, report, isNew)
      if (issues.length > 0) throw new WiringError('Nothing was saved. Correct:', issues)
      await this.#write(wiring, wired, overwrite)
    })
  }

  /** Resolves once the loads and saves that have begun are over. */
  async idle(): Promise<void> {
    await this.#queue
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

  async #takeUp(bytes: Buffer | undefined): Promise<void> {
    // A wiring that has gone must not take the guards with it.
    if (!bytes && this.isStored) throw this.#storage.gone()
    const document = this.#storage.decode(bytes ?? encode({}))
    const wired = await this.#checkLoad(document, this.#storage)
    if (wired.length + Object.keys(this.wiring).length > 0) this.#refuseIfLocked()
    this.#enforce(document, wired, bytes)
  }

  async #checkLoad(document: Document, { name }: Storage): Promise<Wired[]> {
    const issues: WiringIssue[] = []
    const points = pointsOf(this.#dispatcher)
    const wired = await checkWiring(document.wiring, this.#registry, points, (code, path, text) =>
      issues.push({ ...issueAt(code, path, text), source: document.sourceOf(path) }),
    )
    if (issues.length > 0) throw new WiringError(`${name} was not loaded. Correct:`, issues)
    return wired
  }

  #write(wiring: unknown, wired: Wired[], overwrite: boolean): Promise<void> {
    const bytes = encode(wiring)
    const document = this.#storage.decode(bytes)
    return this.#storage.write({
      bytes,
      revision: revisionOf(wiring),
      base: this.#bytes,
      overwrite,
      confirm: () => this.#refuseIfLocked(),
      enforce: () => this.#enforce(document, wired, bytes),
    })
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
      this.revision = revisionOf(this.wiring)
      this.wired = wired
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
}
