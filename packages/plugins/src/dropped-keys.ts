// What `z.object` drops without a word. A misspelt setting would quietly get its default.
import { isDeepStrictEqual } from 'node:util'
import { z } from 'zod'
import type { $ZodPipeDef, $ZodType, $ZodTypes } from 'zod/v4/core'
import { isRecord } from './records.ts'
import type { Path } from './wiring-error.ts'

/**
 * The paths of the keys in `value` that the schema ignores. Only a thorough search looks inside
 * tuples, unions, intersections and preprocessors: stored wirings may have such keys, and must load.
 */
export function droppedKeys(root: $ZodType, given: unknown, isThorough: boolean): Promise<Path[]> {
  async function search(schema: $ZodType, value: unknown): Promise<Path[]> {
    if (typeof value !== 'object' || value === null) return []
    const { def } = (schema as $ZodTypes)._zod
    if ('innerType' in def) return search(def.innerType, value)
    if (def.type === 'lazy') return search(def.getter(), value)
    if (def.type === 'array' && Array.isArray(value)) return inside(value, () => def.element)
    if (def.type === 'record' && isRecord(value)) return inside(value, () => def.valueType)
    if (def.type === 'object' && isRecord(value)) {
      return inside(value, (key) => (Object.hasOwn(def.shape, key) ? def.shape[key] : def.catchall))
    }
    if (def.type === 'pipe') {
      const later = isThorough ? await afterPipe(def, value) : []
      return [...(await search(def.in, value)), ...later]
    }
    if (!isThorough) return []

    if (def.type === 'tuple' && Array.isArray(value)) {
      return inside(value, (index) => def.items[index as number] ?? def.rest ?? undefined)
    }
    if (def.type === 'intersection') {
      return inBoth(await search(def.left, value), await search(def.right, value))
    }
    if (def.type === 'union') {
      for (const option of def.options) {
        if ((await parse(option, value)).success) return search(option, value)
      }
    }
    return []
  }

  async function inside(
    value: object,
    schemaOf: (key: string | number) => $ZodType | undefined,
  ): Promise<Path[]> {
    const paths: Path[] = []
    for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
      const schema = schemaOf(key)
      for (const path of schema ? await search(schema, item) : [[]]) paths.push([key, ...path])
    }
    return paths
  }

  /** The keys that the second schema drops, unless the first has made them or has used them. */
  async function afterPipe(pipe: $ZodPipeDef, value: object): Promise<Path[]> {
    if (pipe.out._zod.def.type === 'transform') return []
    const { data: passed } = await parse(pipe.in, value)
    const paths: Path[] = []
    for (const path of await search(pipe.out, passed)) {
      const lacking = without(value, path)
      if (isDeepStrictEqual(lacking, value)) continue
      const { data } = await parse(pipe.in, lacking)
      if (isDeepStrictEqual(without(data, path), without(passed, path))) paths.push(path)
    }
    return paths
  }

  return search(root, given)
}

const parse = (schema: $ZodType, value: unknown): Promise<{ success: boolean; data?: unknown }> =>
  z.core.safeParseAsync(schema, structuredClone(value))

/** An intersection keeps what either side keeps. One side may drop all that lies around a key. */
function inBoth(left: Path[], right: Path[]): Path[] {
  const isWithin = (path: Path, outer: Path): boolean => outer.every((key, at) => key === path[at])
  return [
    ...left.filter((path) => right.some((it) => isWithin(path, it))),
    ...right.filter((path) => left.some((it) => isWithin(path, it))),
  ]
}

function without(value: unknown, [key, ...rest]: Path): unknown {
  if (Array.isArray(value)) {
    return value.map((item: unknown, index) => (index === key ? without(item, rest) : item))
  }
  if (!isRecord(value)) return value
  const kept = Object.entries(value).filter(([name]) => name !== key || rest.length > 0)
  return Object.fromEntries(kept.map(([name, it]) => [name, name === key ? without(it, rest) : it]))
}
