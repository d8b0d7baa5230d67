import type { TracedValue } from '@hookline/debug-protocol'
import type { Budget } from './budget.ts'
import { clip } from './clip.ts'
import { GETTER } from './contents.ts'
import { MAX_KEY } from './differences.ts'
import { classOf, dataOf } from './reflection.ts'
import type { IsSecret } from './secrets.ts'
import { childOf, isObject, type Snapshot } from './snapshot.ts'

export const MASKED = '[masked]'
const MAX_STRING = 200
const MAX_VALUE = 4000
/** What an entry costs besides its text, so that a mass of empty ones is bounded too. */
const OVERHEAD = 8

/** A snapshot as bounded JSON, with secrets masked. What JSON lacks is a text in brackets. */
export function tracedValue(root: Snapshot, isSecret: IsSecret, budget: Budget): TracedValue {
  if (budget.characters <= 0) return '[omitted]'
  const floor = Math.max(0, budget.characters - MAX_VALUE)
  const text = (full: string, length = MAX_STRING): string => {
    const kept = clip(full, length)
    budget.characters -= kept.length
    return kept
  }

  function show(snapshot: Snapshot): TracedValue {
    const { value, contents, isCycle } = snapshot
    if (!isObject(value)) {
      const shown = primitive(value)
      return typeof shown === 'string' ? text(shown) : shown
    }
    if (isCycle) return '[circular]'
    if (contents?.label) return text(contents.label)
    if (!contents || (contents.kind === 'instance' && contents.size === 0)) {
      return text(`[${classOf(value)}]`)
    }

    const isList = contents.kind === 'array' || contents.kind === 'set'
    const entries: [string, TracedValue][] = []
    for (const [index, key] of contents.keys.entries()) {
      if (budget.characters <= floor) break
      const child = childOf(snapshot, index)
      budget.characters -= OVERHEAD
      const name = isObject(key) ? `[key ${entries.length}]` : String(primitive(key))
      entries.push(
        isList ? ['', show(child)] : [text(name, MAX_KEY), isSecret(name) ? MASKED : show(child)],
      )
    }
    const rest = contents.size - entries.length
    if (rest > 0) entries.push(['…', `[${rest} more]`])
    return isList ? entries.map(([, item]) => item) : Object.fromEntries(entries)
  }
  return show(root)
}

function primitive(value: unknown): string | number | boolean | null {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value
  if (typeof value === 'number') return Number.isFinite(value) ? value : `[${value}]`
  if (typeof value === 'bigint') return `[${value}n]`
  if (typeof value === 'symbol') return value === GETTER ? '[getter]' : `[${value.toString()}]`
  if (typeof value !== 'function') return '[undefined]'
  const name = dataOf(value, 'name')
  return typeof name === 'string' && name ? `[function ${name}]` : '[function]'
}
