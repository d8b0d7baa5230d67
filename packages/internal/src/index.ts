// What several entries need. It is bundled with them and never published by name.

export { callerOf, functionsOnStack, shortenPlace } from './caller.ts'
export { check, checkOptions, createChecks } from './checks.ts'
export { EDITOR_SEAMS, type EditorSeams, type Rollout, type WiredProcess } from './editor-seams.ts'
export { HooklineError, refuse } from './errors.ts'
export type { Any, AnyFunction } from './functions.ts'
export { inPhase, phaseOf, phases, splitEvent, splitPoint, type Phase } from './names.ts'
export { editDistance, nearest } from './nearest.ts'
export { isPattern, matches } from './patterns.ts'
export { installedVersion, requirePeer } from './peers.ts'
export { answersTo, hookPointNames, type PointNames } from './point-names.ts'
export {
  ignoreRejection,
  isAsyncFunction,
  isAsyncGeneratorFunction,
  isEagerPromise,
  isNativePromise,
  isThenable,
} from './promises.ts'
export { processWide, VERSION } from './process-wide.ts'
export { prototypesFrom } from './prototypes.ts'
export { isRedeclaration, originOf, type Origin } from './redeclaration.ts'
export { combine, type Remover } from './remover.ts'
export { ROUTE_FACTS, routeFactsOf, type RouteFacts } from './route-facts.ts'
export {
  aBoolean,
  aCount,
  aFunction,
  anInstanceOf,
  anInteger,
  anObject,
  anyString,
  anything,
  aPlainName,
  aPointPattern,
  aString,
  listOf,
  oneOf,
  type Rule,
} from './rules.ts'
export {
  ALWAYS_PASSES,
  SEAMS,
  seamsOf,
  TRAITS,
  withinNothing,
  type PointTraits,
  type RequestSummary,
  type Seams,
} from './seams.ts'
export { scopesOf, type JobScope, type Scopes } from './scopes.ts'
export { shareClass } from './shared-class.ts'
export {
  hasMethods,
  isPglite,
  isPool,
  sqlSessionOf,
  sqlStateOf,
  TRANSACTION_ABORTED,
  type SqlSession,
} from './sql-session.ts'
