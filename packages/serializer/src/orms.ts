// What ORMs put between a record and its data. Each is known by its shape, and none is imported.
// orms.slow.test.ts checks every shape against the real library.
import type { Exclusions } from './exclusions.ts'
import type { Place } from './place.ts'
import type { Source } from './source.ts'

interface MikroWrapper {
  isInitialized(): boolean
  unwrap?(): unknown
  loadItems?: unknown
}

interface SequelizeModel extends Source {
  _options?: { includeNames?: string[] }
  get(options: { plain: true }): object
  toJSON(): unknown
}

interface MongooseDocument {
  $populated(path: string): unknown
  toJSON(): unknown
}

/** What a MikroORM `Reference` holds, or nothing for a `Collection` that was not loaded. */
export function unwrap(value: object): unknown {
  // The object itself may throw on an unknown key, as envalid's does.
  const prototype = Object.getPrototypeOf(value) as Partial<MikroWrapper> | null
  if (typeof prototype?.isInitialized !== 'function') return value
  const wrapper = value as MikroWrapper
  if (typeof wrapper.unwrap === 'function') return wrapper.unwrap()
  return wrapper.loadItems && !wrapper.isInitialized() ? undefined : value
}

/**
 * A name, and the keys under which TypeORM would keep a lazy relation of that name. A spread copy of
 * an entity has those slots, and no sign of what they are.
 */
export const withSlots = (name: string): string[] => [
  name,
  `__${name}__`,
  `__has_${name}__`,
  `__promise_${name}__`,
]

/** The relation whose records TypeORM would keep under this key. */
export const relationIn = (key: string): string | undefined => /^__(.+)__$/.exec(key)?.[1]

export const mayBeSlot = (key: string): boolean => key.charCodeAt(0) === 95 && key.endsWith('__')

/** Gives each loaded lazy relation of TypeORM its own name, and drops the slots of all of them. */
export function withLazyRelations(
  entity: Source,
  view: Source,
  excluded: Exclusions,
  at: Place,
): Source {
  const keys = new Set(Object.keys(view))
  const isLazy = (name: string | undefined): name is string =>
    name !== undefined && hasHiddenAccessor(entity, name)

  return Object.fromEntries(
    [...keys].flatMap((key) => {
      if (excluded.has(key, at) || isLazy(/^__(?:has|promise)_(.+)__$/.exec(key)?.[1])) return []
      const name = relationIn(key)
      if (!isLazy(name)) return [[key, view[key]]]
      return keys.has(name) ? [] : [[name, view[key]]]
    }),
  )
}

/** Reading the property would start a query. */
function hasHiddenAccessor(object: object | null, name: string): boolean {
  if (!object) return false
  const own = Object.getOwnPropertyDescriptor(object, name)
  if (!own) return hasHiddenAccessor(Object.getPrototypeOf(object) as object | null, name)
  return !!own.get && !!own.set && !own.enumerable && name !== '__proto__'
}

/**
 * `toJSON` flattens related records. Sequelize's skips their own `toJSON`, and Mongoose's drops their
 * `id`. This puts a record back where the view has it unchanged, so that both sides have their say.
 */
export function withRelatedRecords(entity: Source, view: Source): Source {
  const relations = relationsOf(entity, view)
  if (!relations?.names.length) return view
  const restored = { ...view }
  for (const name of relations.names) {
    const related = [entity[name]].flat().filter((it) => typeof Object(it).toJSON === 'function')
    const byText = new Map(related.map((it) => [textOf(relations.flatten(it as never)), it]))
    byText.delete(undefined)
    let conceal: Conceal | undefined
    const restore = (shown: unknown): unknown =>
      byText.get(textOf(shown)) ?? (conceal ??= concealer(related))(shown)
    const shown = view[name]
    restored[name] = Array.isArray(shown) ? shown.map(restore) : restore(shown)
  }
  return restored
}

type Conceal = (shown: unknown) => unknown

/**
 * For a copy that differs from every record, because its holder changed it or a getter tells the time.
 * It loses each key that the `toJSON` of one of these Sequelize records, or of those they include, hides.
 */
function concealer(records: unknown[]): Conceal {
  const models = records.filter((it) => 'dataValues' in Object(it)) as SequelizeModel[]
  if (models.length === 0) return (shown) => shown
  const hidden = new Set(
    models.flatMap((it) => {
      const own = Object(it.toJSON()) as Source
      return Object.keys(it.get({ plain: true })).filter((key) => own[key] === undefined)
    }),
  )
  const included = new Set(models.flatMap((it) => it._options?.includeNames ?? []))
  const below = new Map(
    [...included].map((name) => [name, concealer(models.flatMap((it) => it[name]))]),
  )
  return function conceal(shown): unknown {
    if (Array.isArray(shown)) return shown.map(conceal)
    if (!isPlain(shown)) return shown
    return Object.fromEntries(
      Object.entries(shown)
        .filter(([key]) => !hidden.has(key))
        .map(([key, value]) => [key, below.get(key)?.(value) ?? value]),
    )
  }
}

interface Relations {
  names: string[]
  /** What the holder's `toJSON` makes of a related record, unless the user has changed it. */
  flatten(record: never): unknown
}

function relationsOf(entity: Source, view: Source): Relations | undefined {
  if ('$populated' in entity && typeof entity.$populated === 'function') {
    const document = entity as unknown as MongooseDocument
    const names = Object.keys(view).filter((name) => document.$populated(name))
    return { names, flatten: (it: MongooseDocument) => it.toJSON() }
  }
  if (!('dataValues' in entity)) return undefined
  const included = (entity as SequelizeModel)._options?.includeNames ?? []
  const names = included.filter((name) => Object.hasOwn(view, name))
  return { names, flatten: (it: Partial<SequelizeModel>) => it.get?.({ plain: true }) }
}

function textOf(data: unknown): string | undefined {
  try {
    return JSON.stringify(data, (_key, it: unknown) => (typeof it === 'bigint' ? `${it}n` : it))
  } catch {
    // A cycle matches nothing here, and the walk then reports it with its path.
    return undefined
  }
}

const isPlain = (value: unknown): value is Source =>
  Object.prototype.toString.call(value) === '[object Object]' && !(value as Source).toJSON
