import { answersTo } from '@hookline/internal'
import type { Point } from './points.ts'

type Row = [key: string, point: number]

const reversed = (text: string): string => text.split('').reverse().join('')

/** Finds the points that a name or pattern reaches without testing all, which keeps a load linear. */
export class PointIndex {
  readonly #points: readonly Point[]
  /** Each name once for each of its segments, as the rest of the name from there. */
  readonly #tails: Row[]
  /** Each name, read backwards. */
  readonly #backwards: Row[]

  constructor(points: readonly Point[]) {
    const rows = (keysOf: (name: string) => string[]): Row[] =>
      points
        .flatMap(({ names }, index) => names.flatMap(keysOf).map((key): Row => [key, index]))
        .sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0))
    this.#points = points
    this.#tails = rows(tailsOf)
    this.#backwards = rows((name) => [reversed(name)])
  }

  /** In the order of their declaration. */
  reachedBy(target: string): Point[] {
    // A name that matches has every literal part, so the rarest of them gives the candidates.
    const [first = '', ...later] = target.split('*')
    const afterDots = later.map((it) => (it.includes('.') ? it.slice(it.indexOf('.') + 1) : ''))
    const { rows, start, end } = [
      rangeOf(this.#backwards, reversed(later.at(-1) ?? first)),
      ...[first, ...afterDots].map((it) => rangeOf(this.#tails, it)),
    ].reduce((a, b) => (a.end - a.start <= b.end - b.start ? a : b))

    return [...new Set(rows.slice(start, end).map(([, index]) => index))]
      .sort((a, b) => a - b)
      .flatMap((index) => this.#points[index] ?? [])
      .filter((point) => answersTo(point, target))
  }
}

function tailsOf(name: string): string[] {
  const dot = name.indexOf('.')
  return dot < 0 ? [name] : [name, ...tailsOf(name.slice(dot + 1))]
}

/** Where the keys that start with `prefix` lie. */
function rangeOf(rows: Row[], prefix: string): { rows: Row[]; start: number; end: number } {
  const start = countWhile(rows, (key) => key < prefix)
  return { rows, start, end: countWhile(rows, (key) => key < prefix || key.startsWith(prefix)) }
}

/** A binary search for the first row that fails the test. */
function countWhile(rows: Row[], holds: (key: string) => boolean): number {
  let [low, high] = [0, rows.length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (holds(rows[middle]![0])) low = middle + 1
    else high = middle
  }
  return low
}
