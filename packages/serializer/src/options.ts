import type { EventDispatcher } from '@hookline/core'
import type { IfUntyped, NameIn, NameOrPath, Untyped } from './field-names.ts'

/** What a field holds, alone or in a list. A field with no kind is plain data. */
export type Kind = 'reference' | 'image' | 'file'

export type Many<T> = Iterable<T | PromiseLike<T>> | AsyncIterable<T>

type Children<T> = Many<T> | null | undefined

/** How records are serialized. Give these to `createSerializer`, or to one call. */
export interface SerializeOptions<T = Untyped, Name extends string = NameIn<T>> {
  /** A record's identity beyond `id` and `name`. Getters work. */
  properties?: readonly Name[]
  /** Names, or paths such as `author.email`, to leave out at every depth. A call adds to them. */
  excludeProperties?: readonly NameOrPath<Name>[]
  /** A record's content. Default: its own enumerable keys, or those that its `toJSON` gives. */
  fields?: readonly Name[]
  /** Names, or paths such as `author.email`, to leave out at every depth. A call adds to them. */
  excludeFields?: readonly NameOrPath<Name>[]
  /** Which fields hold references, images or files. */
  kinds?: { [Key in Name]?: Kind } | ((name: string, value: unknown) => Kind | undefined)
  /** The key that holds a record's children, or a function that gives them. Default: `false`. */
  children?:
    false | Name | ((record: T) => IfUntyped<T, unknown, Children<T> | PromiseLike<Children<T>>>)
  /** Keeps the children for which it gives a truthy value. */
  filterChildren?: (child: T, parent: T) => unknown
  /** Where children go in the output. Default: `_children`. */
  childrenKey?: string
  /** Whether a referenced record has its children too. Default: `false`. */
  referenceChildren?: boolean
  /** The depth of the deepest whole record, where the input is at 1. Default: 3. */
  maxDepth?: number
  /** Makes the URLs of images and files absolute. */
  baseUrl?: string
  /** Whether images and files have their other keys too, or which of them. Default: `false`. */
  customFields?: boolean | readonly Name[]
  /** Where those go in the output. Default: `_custom_fields`. */
  customFieldsKey?: string
  /** How many keys and list items one call may visit. Default: 1,000,000. */
  maxValues?: number
}

/** The options of `createSerializer`. */
export interface SerializerOptions<
  T = Untyped,
  Name extends string = NameIn<T>,
> extends SerializeOptions<T, Name> {
  /** The service name of its hook points: `pages` gives `before:pages.field` and the rest. */
  name: string
  /** Where its steps emit. Default: the exported dispatcher. */
  dispatcher?: EventDispatcher
}

/** A step's own copy of the options, with the defaults filled in. Change it as you like. */
export interface StepOptions<T = Untyped, Name extends string = NameIn<T>> extends Omit<
  SerializeOptions<T, Name>,
  'maxValues'
> {
  properties: Name[]
  excludeProperties: NameOrPath<Name>[]
  fields?: Name[]
  excludeFields: NameOrPath<Name>[]
  childrenKey: string
  referenceChildren: boolean
  maxDepth: number
  customFields: boolean | Name[]
  customFieldsKey: string
}
