// What the inspector's editor may ask of a plugin registry, and users may not.

/** The key of a registry's {@link EditorSeams}. */
export const EDITOR_SEAMS = Symbol.for('hookline.editorSeams')

export interface EditorSeams {
  /** Which processes have which revision. */
  rollout(): Promise<Rollout>
  /** What is legal in a wiring but almost surely a mistake. A wiring with faults has no warnings. */
  warnings(wiring: unknown): Promise<{ code: string; message: string }[]>
}

/** How far the stored wiring has spread. */
export interface Rollout {
  /** A file knows only of the process that answers. */
  storage: 'file' | 'database'
  /** The revision that every process should have, unless nothing is stored. */
  revision?: string
  processes: WiredProcess[]
}

/** A process, as it last described itself. */
export interface WiredProcess {
  /** Its host and process id. */
  name: string
  revision: string
  /** Why it could not take up the stored wiring. */
  problem?: string
  /** For how many seconds it has been silent, if it has missed its heartbeats. */
  silentFor?: number
}
