import { clip } from './clip.ts'
import type { Contents, Key } from './contents.ts'
import { classOf } from './reflection.ts'
import type { IsSecret } from './secrets.ts'
import { childOf, type Snapshot } from './snapshot.ts'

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
  const isPlain = now.kind === 'object'
  if (!isSame && !isPlain && classOf(before.value as object) !== classOf(after.value as object))
    return whole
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

  const [old, now] = [before.contents!, after.contents!]
  const placeOf = (key: Key, likely: number, { keys }: Contents): number =>
    keys[likely] === key ? likely : keys.indexOf(key)

  // A key that is missing from a cut list may only have moved past the cut.
  for (let index = 0; index < old.keys.length; index++) {
    const key = old.keys[index]
    const place = placeOf(key, index, now)
    if (place >= 0) {
      const isSettled = !before.children?.[index] && !after.children?.[place]
      if (isSettled && Object.is(old.values[index], now.values[place])) continue
      compare(key, childOf(before, index), childOf(after, place))
    } else if (isComplete(now)) compare(key, childOf(before, index), undefined)
  }
  if (!isComplete(old)) return found
  for (let index = 0; index < now.keys.length; index++) {
    const key = now.keys[index]
    if (placeOf(key, index, old) < 0) compare(key, undefined, childOf(after, index))
  }
  return found
}

const isComplete = ({ keys, size }: Contents): boolean => keys.length === size

function segment(key: Key, isMap: boolean): string {
  if (typeof key === 'number') return isMap ? `.get(${key})` : `[${key}]`
  if (typeof key !== 'string') return '.get(…)'
  const text = clip(key, MAX_KEY)
  if (isMap) return `.get(${JSON.stringify(text)})`
  return /^[A-Za-z_$][\w$]*$/.test(text) ? `.${text}` : `[${JSON.stringify(text)}]`
}
