import type { AnyFunction } from '@hookline/internal'
import type { HookPoint } from '../model/hook-points.ts'
import type { DispatcherState } from '../registry/dispatcher-state.ts'
import { CallEvent } from './call-event.ts'
import { CallPlan } from './call-plan.ts'
import { compileCall } from './compiler.ts'
import { copyFunctionMetadata } from './function-metadata.ts'
import type { CallSite } from './generator.ts'
import { bodies } from './original-functions.ts'

/** Compiled code names each argument, up to this many. */
const MAX_ARITY = 16

/** Gives itself, even if it was read through a proxy that wraps every object. */
export interface Unwrappable {
  readonly unwrap?: () => object
}

interface Router {
  /** The dispatcher that a call on `target` emits to. A `super` call emits to none. */
  stateFor(target: unknown): DispatcherState | undefined
  /** If not all calls go to `state`: a property whose value is the same on targets that go alike. */
  keyFor?(state: DispatcherState): symbol | undefined
}

/** `run` stands on the slot's prototype, where V8 takes it for a constant. */
interface Slot {
  readonly run: AnyFunction
}

/** Returns the function that stands in for `body`. */
export function hookMethod(point: HookPoint, body: AnyFunction, router: Router): AnyFunction {
  const plans = new WeakMap<object, CallPlan>()
  /** The plan that the hooked method tries first. */
  let hottest: CallPlan | undefined
  const cold = function (this: unknown, ...args: unknown[]): unknown {
    return lookUp.apply(this, args).apply(this, args)
  }

  const slot = Object.create({ run: cold }) as Slot
  const use = (run: AnyFunction, plan?: CallPlan): void => {
    hottest = plan
    Object.setPrototypeOf(slot, { run })
  }
  const hooked = forwardTo(slot, Reflect.apply)

  /** Finds the function that runs one call. */
  function lookUp(this: unknown, ...args: unknown[]): AnyFunction {
    try {
      const state = router.stateFor(this)
      if (!state) return body
      const key = router.keyFor?.(state)
      const seen = key && (this as Record<symbol, Unwrappable> | undefined)?.[key]
      const attachment = seen?.unwrap?.()

      let plan = plans.get(attachment ?? state)
      if (!plan || plan.listeners.stale) {
        if (plan && plan === hottest) use(cold)
        plans.set(attachment ?? state, (plan = new CallPlan(point, body, state)))
      }
      // Compiled code knows its targets by that value, which a proxy may wrap anew at each read.
      const isCompilable = seen === attachment
      if (isCompilable && plan.countCall()) {
        speedUp(plan, { key, attachment, arity: Math.min(args.length, MAX_ARITY), lookUp })
      }
      return plan.isIdle ? body : (isCompilable && plan.compiled) || plan.loop(this, args)
    } catch (error) {
      if (point.isAsync) return () => Promise.reject(error as Error)
      throw error
    }
  }

  function speedUp(plan: CallPlan, site: CallSite): void {
    if (plan.isIdle && !site.key && !plan.listeners.onStale) {
      plan.listeners.onStale = () => use(cold)
      return use(body)
    }
    if (plan.isCompilable) compileCall(plan, site)
    if (plan.compiled) use(plan.compiled, plan)
    else if (!plan.isIdle && !plan.isObserved) use(straightToLoop(plan, site), plan)
  }

  bodies.set(hooked, body)
  return copyFunctionMetadata(hooked, body)
}

/**
 * V8 always inlines a function of up to 27 bytes of bytecode, so an optimised caller goes straight to
 * `slot.run`. Parameters take fewer bytes to read than constants or globals do. `slot.run.apply` would be
 * as short, but V8 checks it at each call, and may then have to allocate `arguments`.
 */
function forwardTo(slot: Slot, apply: typeof Reflect.apply): AnyFunction {
  return function hooked(this: unknown): unknown {
    // eslint-disable-next-line prefer-rest-params -- a rest parameter makes the bytecode too long
    return apply(slot.run, this, arguments)
  }
}

/** Spares a hot call that starts in the loop the search for its plan. */
function straightToLoop(plan: CallPlan, { key, attachment, lookUp }: CallSite): AnyFunction {
  const { listeners, run } = plan
  return function (this: Record<symbol, unknown> | undefined, ...args: unknown[]): unknown {
    if (listeners.stale || (key && this?.[key] !== attachment))
      return lookUp.apply(this, args).apply(this, args)
    return run(new CallEvent(plan, this, args))
  }
}
