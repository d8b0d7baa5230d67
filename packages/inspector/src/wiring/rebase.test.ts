import { expect, test } from 'vitest'
import { wiringOf } from './draft.ts'
import { rebase, theirsOf } from './rebase.ts'

/** `a b5` is the plugin a, and then b with priority 5. */
const stateOf = (text: string) => ({
  plugins: [],
  revision: text,
  wiring: Object.fromEntries(
    (text ? ['before:users.create'] : []).map((event) => [
      event,
      text
        .split(' ')
        .map(([plugin = '', digit]) => ({ plugin, ...(digit && { priority: +digit }) })),
    ]),
  ),
})

test.each([
  ['both add', 'a', 'a b', 'c a', 'c a b', false],
  ['both add the same', 'a', 'a b', 'a b', 'a b', false],
  ['I remove one, they add one', 'a', '', 'a b', 'b', false],
  ['they remove one that I left', 'a b', 'a b1', 'b', 'b1', false],
  ['they reorder, I edit', 'a b', 'a1 b', 'b a', 'b a1', false],
  ['I reorder, they edit', 'a b', 'b a', 'a1 b', 'b a1', false],
  ['they remove the first of two alike', 'a1 a2', 'a1 a3', 'a2', 'a3', false],
  ['both edit one value', 'a', 'a1', 'a2', 'a1', true],
  ['they remove what I edit', 'a b', 'a1 b', 'b', 'a1 b', true],
  ['I remove what they edit', 'a b', 'b', 'a1 b', 'b', true],
])('%s', (_name, base, mine, theirs, merged, isClash) => {
  const draft = theirsOf({ base: stateOf(base).wiring, revision: base, items: [] }, stateOf(mine))
  const result = rebase(draft, stateOf(theirs))
  expect(wiringOf(result)).toEqual(stateOf(merged).wiring)
  expect(result.clashes).toEqual(isClash ? ['before:users.create'] : [])
})
