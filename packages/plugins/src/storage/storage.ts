import { hostname } from 'node:os'
import type { Rollout, WiredProcess } from '@hookline/internal'
import type { WiringRevision } from '../types/wiring.ts'
import type { Document } from './file-format.ts'

/** Where a wiring is kept. Past this interface, a file and a database look the same. */
export interface Storage {
  /** What messages call it. */
  readonly name: string
  /** The encoded wiring, or nothing if none is stored. */
  read(): Promise<Buffer | undefined>
  decode(bytes: Buffer): Document
  write(write: Write): Promise<void>
  /** The error for a load that finds nothing where there was a wiring. */
  gone(): Error
  /** Whether it has ever held this revision, as far as it remembers. */
  hasHeld(revision: string): Promise<boolean>
  history(): Promise<WiringRevision[]>
  /** Calls `onChange` whenever the wiring may have changed, until what it returns is called. */
  watch(onChange: () => void): () => Promise<void> | void
  /** Tells other processes how this one stands. */
  announce(self: WiredProcess): Promise<void>
  rollout(self: WiredProcess): Promise<Rollout>
  close(): Promise<void>
}

/** One save, which happens whole or not at all. */
export interface Write {
  bytes: Buffer
  revision: string
  /** What must still be stored, unless `overwrite` is set. */
  base: Buffer | undefined
  overwrite: boolean
  /** Called at the last moment. It throws to call the save off. */
  confirm(): void
  /** Called as soon as the wiring is stored. */
  enforce(): void
}

export const isSame = (a: Buffer | undefined, b: Buffer | undefined): boolean =>
  a && b ? a.equals(b) : a === b

export const processName = (): string => `${hostname()}:${process.pid}`
