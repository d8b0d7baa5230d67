import { emitField, type FieldContext } from './fields.ts'
import type { Serialized } from './hook-types.ts'
import type { Key, Place } from './place.ts'
import { copyData } from './plain-data.ts'
import { andThen, fill, isList, mapList, put, whenReady } from './sequence.ts'
import type { Settings } from './settings.ts'
import { declared, isObject, read, unwrapped, viewOf, type Source } from './source.ts'
import { WalkStep } from './step.ts'

/** How a record was reached. */
export interface Approach {
  readonly name: string | undefined
  readonly depth: number
  readonly settings: Settings
  readonly isReference: boolean
}

/** The inside of a record, while its output is written. */
interface Inside extends FieldContext {
  readonly step: WalkStep
  readonly output: Serialized
  /** What the record's `toJSON` gave, or the record if it has none. */
  view: Source
}

export function emitRecord(value: unknown, at: Place, key: Key, approach: Approach): unknown {
  const { name, depth, settings, isReference } = approach
  const record = asRecord(unwrapped(value), at, key)
  const step = new WalkStep({ at, record, depth, settings }, key, name, record)
  step.isReference = isReference
  return at.run.steps.record(step)
}

export function recordBody(step: WalkStep, value: unknown): unknown {
  const { context, key, depth } = step
  const record = asRecord(value, context.at, key)
  const at = context.at.enter(key)
  const settings = step.settingsBelow()
  const inside: Inside = {
    at,
    record,
    depth,
    settings,
    source: record,
    step,
    output: {},
    view: record,
  }

  // The options that reached the record choose its own keys. Its step's are for what they hold.
  const { implied, fields, options } = context.settings
  const needsView = implied.length > 0 || (!fields && depth <= options.maxDepth)
  const view = needsView ? viewOf(record, key) : record
  if (view === record) return addKeys(view, at, key, inside)
  return whenReady(view, context.at, key, addKeys, inside)
}

function addKeys(view: unknown, _at: Place, _key: Key, inside: Inside): unknown {
  const { properties, excludedPaths, options } = inside.step.context.settings
  inside.view = isObject(view) ? view : {}
  const identity = fill(inside.output, properties, emitProperty, inside, excludedPaths)
  if (inside.depth > options.maxDepth) return identity
  return andThen(andThen(identity, addFields, inside), addChildren, inside)
}

function emitProperty(name: string, inside: Inside): unknown {
  const value = inside.view === inside.record ? read(inside.record, name) : shown(name, inside)
  if (value === undefined) return undefined
  return inside.at.run.steps.property(new WalkStep(inside, name, name, value))
}

/** A property of a record that has `toJSON`. Mongoose's gives no `id`, so a missing one stays. */
function shown(name: string, { record, view, step }: Inside): unknown {
  const { implied, options } = step.context.settings
  if (!implied.includes(name)) return read(record, name)
  const value = read(view, name)
  const isWanted = name === 'id' || options.fields?.includes(name)
  return value === undefined && isWanted ? read(record, name) : value
}

export function propertyBody(step: WalkStep, value: unknown): unknown {
  return copyData(value, step.context.at, step.key, step.settingsBelow().excluded)
}

function addFields(_: unknown, inside: Inside): unknown {
  const { at, record, view, output, step } = inside
  const { fields, notFields, excludedPaths } = step.context.settings
  if (fields) return fill(output, fields, emitField, inside, excludedPaths)
  const keys = Object.keys(view)
  const source = declared(record, view, keys, notFields, at)
  const context = source === record ? inside : { ...inside, source }
  return fill(output, source === view ? keys : Object.keys(source), emitField, context, notFields)
}

function addChildren(_: unknown, inside: Inside): unknown {
  const { at, record, depth, settings, step, output } = inside
  const { children, childrenKey, maxDepth, referenceChildren } = settings.options
  if (!children || depth >= maxDepth || (step.isReference && !referenceChildren)) return output
  const found = typeof children === 'string' ? read(record, children) : unwrapped(children(record))
  return whenReady(found, at, childrenKey, addChildList, inside)
}

function addChildList(children: unknown, at: Place, key: Key, inside: Inside): unknown {
  const { record, depth, settings, output } = inside
  if (children == null) return output
  if (!isList(children)) {
    return at.fail('INVALID_VALUE', key, 'is no list. Have "children" give an iterable or null.')
  }
  const { childrenKey: name, filterChildren = () => true } = settings.options
  const emitChild = (child: unknown, place: Place, index: Key, approach: Approach): unknown =>
    whenReady(
      filterChildren(asRecord(unwrapped(child), place, index), record),
      place,
      index,
      (isKept) => (isKept ? emitRecord(child, place, index, approach) : undefined),
    )
  const approach = { name, depth: depth + 1, settings, isReference: false }
  const { children: from } = settings.options
  const place = at.enterRenamed(name, typeof from === 'string' ? from : 'children')
  const list = mapList(children, place, emitChild, approach)
  return andThen(list, (it) => put(output, name, it))
}

function asRecord(value: unknown, at: Place, key: Key): Source {
  if (isObject(value) && !Array.isArray(value)) return value
  const found = Array.isArray(value) ? 'an array' : value == null ? value : `a ${typeof value}`
  at.fail('INVALID_VALUE', key, `is ${found}, but a record must be an object.`)
}
