import { compile, type Audience } from './compile.ts'
import { disguise } from './disguise.ts'
import type { Host } from './host.ts'
import { Plan } from './plan.ts'
import type { AnyFunction } from './types.ts'

export interface HookPoint {
  readonly service: string
  readonly method: string
  /** The `service.method` names that it answers to, from the farthest ancestor's to its own. */
  readonly names: readonly string[]
  readonly isAsync: boolean
  readonly source: string
  readonly cancelled?: AnyFunction
}

interface Router {
  /** The dispatcher that a call on `target` emits to. A `super` call emits to none. */
  hostOf(target: unknown): Host | undefined
  /** If not all calls go to `host`: a property whose value is the same on targets that go alike. */
  keyFor?(host: Host): symbol | undefined
}

/** The original function of each hooked one. */
export const bodies = new WeakMap<AnyFunction, AnyFunction>()

/** Returns the function that stands in for `body`. */
export function hookMethod(point: HookPoint, body: AnyFunction, router: Router): AnyFunction {
  const plans = new WeakMap<object, Plan>()
  const cold = function (this: unknown, ...args: unknown[]): unknown {
    return lookUp(this, args.length).apply(this, args)
  }

  // V8 takes a prototype's property for a constant, and always inlines a function as short as
  // `hooked`. So an optimised caller goes straight to whatever `run` is.
  const site = Object.create({ run: cold }) as { readonly run: AnyFunction }
  const use = (run: AnyFunction): void => void Object.setPrototypeOf(site, { run })
  const hooked = function (this: unknown): unknown {
    // eslint-disable-next-line prefer-rest-params -- shorter in bytecode
    return site.run.apply(this, arguments as unknown as unknown[])
  }

  /** Finds the function that runs one call. */
  function lookUp(target: unknown, arity: number): AnyFunction {
    try {
      const host = router.hostOf(target)
      if (!host) return body
      const key = router.keyFor?.(host)
      const binding = key && (target as Record<symbol, object> | undefined)?.[key]

      let plan = plans.get(binding ?? host)
      if (!plan || plan.lineup.stale) {
        if (plan?.compiled === site.run) use(cold)
        plans.set(binding ?? host, (plan = new Plan(point, body, host)))
      }
      if (plan.heat()) speedUp(plan, { key, binding, arity, lookUp })
      return plan.isIdle ? body : (plan.compiled ?? plan.loop(target))
    } catch (error) {
      if (point.isAsync) return () => Promise.reject(error as Error)
      throw error
    }
  }

  function speedUp(plan: Plan, audience: Audience): void {
    if (plan.isIdle && !audience.key && !plan.lineup.onStale) {
      plan.lineup.onStale = () => use(cold)
      use(body)
    } else if (plan.isCompilable && (plan.compiled = compile(plan, audience))) {
      use(plan.compiled)
    }
  }

  bodies.set(hooked, body)
  return disguise(hooked, body)
}
