// The JSON that the debug endpoint sends and the inspector reads.

export type { CountsJson, FailedJobJson } from './jobs.ts'
export type { ListenerJson } from './listener.ts'
export type { Count, Overview } from './overview.ts'
export type {
  PluginJson,
  PluginsJson,
  RevisionJson,
  RolloutJson,
  WiringJson,
  WiringWarningJson,
} from './plugins.ts'
export type { RunOrder } from './run-order.ts'
export type {
  CalledListener,
  CallList,
  SkippedBecause,
  StreamEvents,
  Tallies,
  TracedCall,
  TracedChange,
  TracedError,
  TracedListener,
  TracedStep,
  TracedValue,
  TracerState,
  Traces,
} from './trace.ts'
