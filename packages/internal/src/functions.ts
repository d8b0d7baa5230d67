export type AnyFunction = (...args: Any[]) => unknown

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- no other type matches every parameter
export type Any = any
