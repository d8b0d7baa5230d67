/** The record of a serializer that was given no type. It takes any object and any name. */
export type Untyped = Record<string, unknown>

export type IfUntyped<T, Then, Else> = string extends keyof T ? Then : Else

/** The keys of `T` and of what it holds, four levels down: one list of names serves every depth. */
export type NameIn<T> = IfUntyped<T, string, KeysBelow<T, [1, 2, 3, 4]>>

/** A name, or a dotted path that ends in one. Every pair of names would be too many to check. */
export type NameOrPath<Name extends string> = Name | `${string}.${Name}`

type KeysBelow<T, Levels> = T extends string | Date | Method
  ? never
  : Levels extends [unknown, ...infer Rest]
    ? T extends PromiseLike<infer Item> | Iterable<infer Item> | AsyncIterable<infer Item>
      ? KeysOfItem<Item, Rest>
      : KeysOfItem<T, Rest>
    : never

type KeysOfItem<T, Levels> = T extends string | Date | Method
  ? never
  : T extends Iterable<infer Item>
    ? KeysBelow<Item, Levels>
    : T extends object
      ? DataKey<T> | KeysBelow<T[keyof T], Levels>
      : never

/** An index signature is left out, or one loose column would let every misspelling pass. */
type DataKey<T> = string &
  keyof {
    [Key in keyof T as string extends Key ? never : IsMethod<T[Key]> extends true ? never : Key]: 0
  }

// The first test keeps a column of type `any` from passing for a method.
type IsMethod<Value> = unknown extends Value ? false : [Value] extends [Method] ? true : false

type Method = (...args: never[]) => unknown
