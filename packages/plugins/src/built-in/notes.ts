import type { HookEvent } from '@hookline/core'

/** What the listeners of one entry tell each other during a call. Each entry has its own config. */
export interface Notes<Note> {
  get(event: HookEvent, config: unknown): Note | undefined
  set(event: HookEvent, config: unknown, note: Note | undefined): void
}

/** They live in the event's state, which follows an attempt onto its copy of the event. */
export function createNotes<Note>(name: string): Notes<Note> {
  const key = Symbol(name)
  const all = (event: HookEvent) => event.state[key] as Map<unknown, Note | undefined> | undefined
  return {
    get: (event, config) => all(event)?.get(config),
    // A new map each time, since another attempt may hold the old one.
    set: (event, config, note) => void (event.state[key] = new Map(all(event)).set(config, note)),
  }
}
