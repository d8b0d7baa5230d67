import { isRecord, same, unparsed, unparsedOf, valueAt } from './json.ts'

/** The keywords of JSON Schema that the form reads. The server does the checking. */
export interface Schema {
  type?: unknown
  title?: string
  description?: string
  default?: unknown
  enum?: unknown[]
  const?: unknown
  anyOf?: Schema[]
  items?: Schema
  prefixItems?: unknown
  minItems?: number
  properties?: Record<string, Schema>
  required?: string[]
  $ref?: string
}

export type Kind = 'choice' | 'string' | 'number' | 'boolean' | 'array' | 'object' | 'json'

/** An empty item of a list. JSON would turn `undefined` there into `null`. */
export const MISSING = unparsed('', 'Fill this in, or remove it.')

/** Follows a `$ref` such as `#/$defs/rule`. */
export function resolve(schema: Schema, root: Schema): Schema {
  if (!schema.$ref?.startsWith('#')) return schema
  const found = schema.$ref.split('/').slice(1).reduce<unknown>(valueAt, root)
  return { ...(isRecord(found) && found), ...schema }
}

export function choicesOf(schema: Schema): unknown[] | undefined {
  if ('const' in schema) return [schema.const]
  if (!schema.anyOf) return schema.enum
  const choices = schema.anyOf.map(choicesOf)
  return choices.includes(undefined) ? undefined : choices.flat()
}

export function kindOf(schema: Schema): Kind {
  const { type } = schema
  if (choicesOf(schema)) return 'choice'
  if (type === 'string' || type === 'boolean') return type
  if (type === 'number' || type === 'integer') return 'number'
  if (type === 'array' && schema.items && !schema.prefixItems) return type
  return type === 'object' && schema.properties ? type : 'json'
}

/** Whether the schema's own control can show all of the value. */
export function fits(schema: Schema, value: unknown): boolean {
  const kind = kindOf(schema)
  if (value === undefined || kind === 'json') return true
  if (unparsedOf(value)) return kind === 'number' || (kind === 'choice' && same(value, MISSING))
  if (kind === 'choice') return !!choicesOf(schema)?.some((it) => same(it, value))
  if (kind === 'string') return typeof value === 'string' && !/[\r\n]/.test(value)
  if (kind === 'array') return Array.isArray(value)
  return kind === 'object' ? isRecord(value) : typeof value === kind
}

/** What a new value starts as. Optional settings stay unset, so that they follow their defaults. */
export function blankOf(given: Schema, root: Schema, depth = 0): unknown {
  const schema = resolve(given, root)
  const kind = kindOf(schema)
  const inner = (it: Schema = {}): unknown => (depth < 8 ? blankOf(it, root, depth + 1) : undefined)
  if ('default' in schema) return schema.default
  if (kind === 'array') return schema.minItems ? [inner(schema.items) ?? MISSING] : []
  if (kind === 'object') {
    const entries = (schema.required ?? []).map((key) => [key, inner(schema.properties?.[key])])
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
  }
  const choices = choicesOf(schema)
  if (choices?.length === 1) return choices[0]
  return kind === 'string' ? '' : kind === 'boolean' ? false : undefined
}
