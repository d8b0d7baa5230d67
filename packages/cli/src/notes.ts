import type { Listener } from './listings.ts'

export const NO_LISTENERS =
  'The dispatcher has no listeners. If the application adds them as it starts, ' +
  'await that in the module, or export a promise of the dispatcher.'

/** The options that decide whether and when a listener runs, in a few words each. */
export function notesOn(listener: Listener): string[] {
  return [
    ...(['guard', 'once', 'background', 'conditional'] as const).filter((flag) => listener[flag]),
    ...(listener.target ? [`for one ${listener.target}`] : []),
    ...listener.runBefore.map((name) => `before ${name}`),
    ...listener.runAfter.map((name) => `after ${name}`),
    ...(listener.oldMethod ? [`by the old name ${listener.oldMethod}`] : []),
    ...(listener.group ? [`in group ${listener.group}`] : []),
  ]
}
