import { clip } from './clip.ts'
import type { Key } from './contents.ts'
import { classOf } from './reflection.ts'
import type { IsSecret } from './secrets.ts'
import type { Snapshot } from './snapshot.ts'

export interface Difference {
  /** The way down from the root, innermost first, as `.email` or `[0]`. */
  readonly path: string[]
  readonly before: Snapshot | undefined
  readonly after: Snapshot | undefined
  readonly isSecret?: boolean
}

export const MAX_KEY = 60

/** Compares by content, so `{ ...user, email }` differs from `user` in `email` alone. */
export function differences(
  before: Snapshot | undefined,
  after: Snapshot | undefined,
  isSecret: IsSecret,
): Difference[] {
  if (!before || !after) return before === after ? [] : [{ path: [], before, after }]
  const isSame = Object.is(before.value, after.value) || (before.isCycle && after.isCycle)
  const [old, now] = [before.contents, after.contents]
  if (!old || !now) return isSame ? [] : [{ path: [], before, after }]

  const whole = [{ path: [], before, after }]
  if (old.kind !== now.kind) return whole
  if (!isSame && classOf(before.value as object) !== classOf(after.value as object)) return whole
  if (now.kind === 'atom') return Object.is(old.state, now.state) ? [] : whole

  const found = insideOf(before, after, isSecret)
  // The members of a set have no place to name.
  if (found.length > 0) return now.kind === 'set' ? whole : found
  return old.size !== now.size || (now.kind === 'instance' && !isSame) ? whole : []
}

function insideOf(before: Snapshot, after: Snapshot, isSecret: IsSecret): Difference[] {
  const found: Difference[] = []
  const compare = (key: Key, old?: Snapshot, now?: Snapshot): void => {
    let inner = differences(old, now, isSecret)
    if (inner.length === 0) return
    // The keys below a secret may be secrets themselves, as in a table of tokens.
    if (typeof key === 'string' && isSecret(key)) {
      inner = [{ path: [], before: old, after: now, isSecret: true }]
    }
    const step = segment(key, after.contents?.kind === 'map')
    for (const difference of inner) {
      difference.path.push(step)
      found.push(difference)
    }
  }

  // A key that is missing from a cut list may only have moved past the cut.
  for (const [key, old] of before.children ?? []) {
    const now = after.children?.get(key)
    if (now || isComplete(after)) compare(key, old, now)
  }
  if (!isComplete(before)) return found
  for (const [key, now] of after.children ?? []) {
    if (!before.children?.has(key)) compare(key, undefined, now)
  }
  return found
}

const isComplete = ({ contents, children }: Snapshot): boolean => children?.size === contents?.size

function segment(key: Key, isMap: boolean): string {
  if (typeof key === 'number') return isMap ? `.get(${key})` : `[${key}]`
  if (typeof key !== 'string') return '.get(…)'
  const text = clip(key, MAX_KEY)
  if (isMap) return `.get(${JSON.stringify(text)})`
  return /^[A-Za-z_$][\w$]*$/.test(text) ? `.${text}` : `[${JSON.stringify(text)}]`
}
