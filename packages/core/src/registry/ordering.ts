import { isPattern, phaseOf, splitPoint } from '@hookline/internal'
import type { ListenerEntry } from './listener-entry.ts'
import { namesIn } from './listener-options.ts'

/** Told of entries whose `runBefore` and `runAfter` cannot all hold, each before the next. */
export type OnCycle = (cycle: ListenerEntry[]) => void

/**
 * Puts the entries of one event in run order. `names` are the names that the event goes by, from
 * the farthest ancestor's to its own.
 */
export function order(
  entries: ListenerEntry[],
  names: readonly string[],
  onCycle?: OnCycle,
): ListenerEntry[] {
  const phase = phaseOf(names[0] ?? '')
  const direction = phase === 'after' || phase === 'error' ? -1 : 1
  const sorted = entries
    .map((entry) => {
      const scope = narrowness(entry, names).map((measure) => measure * direction)
      return { entry, key: [-(entry.options.priority ?? 0), ...scope, entry.id] }
    })
    .sort((a, b) => compare(a.key, b.key))
    .map(({ entry }) => entry)

  const isConstrained = sorted.some(({ options }) => options.runBefore ?? options.runAfter)
  return isConstrained ? constrain(sorted, onCycle) : sorted
}

/** Rises from broad to narrow: patterns, ancestors' names, the exact name, a target. */
function narrowness({ event, options }: ListenerEntry, names: readonly string[]): number[] {
  const targeted = options.target ? 1 : 0
  if (isPattern(event)) return [targeted, -1, event.indexOf('*'), event.replaceAll('*', '').length]
  // A renamed method's old and new name rank alike, so that renaming it reorders nothing.
  const [service] = splitPoint(event)
  return [targeted, names.findIndex((it) => splitPoint(it)[0] === service), 0, 0]
}

function compare(a: number[], b: number[]): number {
  const index = a.findIndex((value, at) => value !== b[at])
  return (a[index] ?? 0) - (b[index] ?? 0)
}

/** Only an entry that asks for it moves, so that a guard never slips behind a bystander. */
function constrain(sorted: ListenerEntry[], onCycle?: OnCycle): ListenerEntry[] {
  const nodes = sorted.map((entry, place): Node => ({ entry, place, follows: [], earlier: [] }))
  const byName = new Map<string, Node[]>(nodes.map(({ entry }) => [entry.name, []]))
  for (const node of nodes) byName.get(node.entry.name)?.push(node)

  for (const node of nodes) {
    const others = (option?: string | readonly string[]): Node[] =>
      namesIn(option).flatMap((name) => byName.get(name)?.filter((it) => it !== node) ?? [])
    node.follows = others(node.entry.options.runAfter)
    node.earlier.push(...node.follows)
    for (const later of others(node.entry.options.runBefore)) later.earlier.push(node)
  }

  // A runAfter entry steps back to the last one it follows; the walk pulls runBefore entries ahead.
  for (const node of walk(nodes, 'follows')) {
    node.place = Math.max(
      node.place,
      ...node.follows.map(({ place }) => place + 1 / nodes.length / 2),
    )
  }
  nodes.sort((a, b) => a.place - b.place)
  return walk(nodes, 'earlier', onCycle).map(({ entry }) => entry)
}

interface Node {
  entry: ListenerEntry
  place: number
  /** Those that its own `runAfter` names. */
  follows: Node[]
  /** All that must run before it. */
  earlier: Node[]
}

/** Lists every node behind those that it has an edge to. */
function walk(nodes: Node[], edge: 'follows' | 'earlier', onCycle?: OnCycle): Node[] {
  const done = new Set<Node>()
  const path: Node[] = []
  const visit = (node: Node): void => {
    if (done.has(node)) return
    const start = path.indexOf(node)
    if (start >= 0) return onCycle?.([...path.slice(start), node].reverse().map((it) => it.entry))
    path.push(node)
    node[edge].sort((a, b) => a.place - b.place).forEach(visit)
    path.pop()
    done.add(node)
  }
  nodes.forEach(visit)
  return [...done]
}

export function describeCycle(event: string, cycle: ListenerEntry[]): string {
  const chain = cycle.map(({ name, source }) => `"${name}" (${source})`).join(' before ')
  return `Listeners on "${event}" form a cycle: ${chain}. Drop one runBefore or runAfter.`
}
