import { contentsOf, type Contents } from './contents.ts'

export interface Bounds {
  readonly depth: number
  readonly width: number
  readonly size: number
}

/** A value as it was at one moment. It lives only while its call runs. */
export interface Snapshot {
  readonly value: unknown
  readonly parent: Snapshot | undefined
  readonly depth: number
  /** Absent for a primitive, a function, a cycle and an object beyond the bounds. */
  contents: Contents | undefined
  /** Those of the `contents` that are objects, each in its place. */
  children: (Snapshot | undefined)[] | undefined
  isCycle: boolean
  /** On the root: something was beyond the bounds. */
  isPartial: boolean
}

/** What is inside a larger collection than this is opened last. */
const SMALL = 16

/** Goes level by level, and into long lists last, so that bulk cannot crowd out a nearby field. */
export function takeSnapshot(value: unknown, bounds: Bounds): Snapshot {
  const root = leaf(value, undefined)
  if (!isObject(value)) return root
  const later: Snapshot[] = []
  const room = open([root], later, bounds.size, bounds, root)
  if (later.length > 0) open(later, later, room, bounds, root)
  return root
}

/** Reads the objects in `queue`, and those that it finds in them. Gives the room that is left. */
function open(
  queue: Snapshot[],
  later: Snapshot[],
  room: number,
  bounds: Bounds,
  root: Snapshot,
): number {
  for (let next = 0; next < queue.length; next++) {
    const node = queue[next]!
    if ((node.isCycle = isInsideItself(node))) continue
    if (room <= 0 || node.depth >= bounds.depth) {
      root.isPartial = true
      continue
    }
    const contents = contentsOf(node.value as object, Math.min(bounds.width, room))
    const { values, size, isCut } = contents
    room -= values.length
    if (isCut || values.length < size) root.isPartial = true
    node.contents = contents
    for (let index = 0; index < values.length; index++) {
      const inner = values[index]
      if (!isObject(inner)) continue
      node.children ??= new Array<Snapshot | undefined>(values.length)
      ;(size > SMALL ? later : queue).push((node.children[index] = leaf(inner, node)))
    }
  }
  return room
}

/** The entry at `index` of a snapshot that has contents. */
export const childOf = (parent: Snapshot, index: number): Snapshot =>
  parent.children?.[index] ?? leaf(parent.contents!.values[index], parent)

export const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null

const leaf = (value: unknown, parent: Snapshot | undefined): Snapshot => ({
  value,
  parent,
  depth: parent ? parent.depth + 1 : 0,
  contents: undefined,
  children: undefined,
  isCycle: false,
  isPartial: false,
})

function isInsideItself({ value, parent }: Snapshot): boolean {
  for (let outer = parent; outer; outer = outer.parent) if (outer.value === value) return true
  return false
}
