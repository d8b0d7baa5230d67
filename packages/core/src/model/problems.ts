/** Something that `verify()` found wrong. */
export interface Problem<
  Code extends string =
    'UNKNOWN_HOOK_POINT' | 'ASYNC_LISTENER' | 'ORDER_CYCLE' | 'UNKNOWN_LISTENER' | 'NAME_CLASH',
> {
  /** The kind of problem. */
  code: Code
  /** What is wrong, where, and the cure. */
  message: string
  /** Marks what only `strict` reports: it is legal, but almost surely a mistake. */
  warning?: true
}

/** What `verify` checks besides that every listener can run. */
export interface VerifyOptions {
  /** Also reports what is legal but almost surely a mistake, such as a guard that can be missed. */
  strict?: boolean
  /** Guards that hook points must have. */
  require?: readonly {
    /** A name or a pattern of hook points, such as `admin.*`. It must match at least one. */
    points: string
    /** The name of a before guard that must run for every call of each. */
    guard: string
    /** Names or patterns of hook points that need no such guard. */
    except?: readonly string[]
  }[]
}
