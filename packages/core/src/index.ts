/**
 * The dispatcher, hook points and listeners.
 *
 * @module
 */

export { callerOf, combine, HooklineError, type Phase, type Remover } from '@hookline/internal'
export {
  dispatcher,
  EventDispatcher,
  type DispatcherOptions,
  type HookOptions,
} from './dispatcher.ts'
export { Hookable, type HookableOptions } from './hookable.ts'
export { extend, type Extension } from './services/extend.ts'
export { isHookable, unhooked } from './services/service.ts'
export { after, around, before, defineEvent, error } from './services/typed-names.ts'
export type { Changes } from './registry/change-feed.ts'
export { On } from './registry/marks.ts'
export type { AnyEvent, HookEvent, PayloadEvent } from './model/events.ts'
export type { MethodInfo, ServiceInfo } from './model/hook-points.ts'
export type { Failure, ListenerInfo, ListenerOptions } from './model/listeners.ts'
export type {
  CheckedName,
  EventName,
  EventOf,
  Events,
  Listener,
  Services,
  TypedName,
} from './model/names.ts'
export type { CallWatch, Observer, PlannedListener, Watch } from './model/observers.ts'
export type { Problem, VerifyOptions } from './model/problems.ts'
