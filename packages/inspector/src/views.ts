import type { FunctionComponent } from 'preact'
import type { Inspector } from './inspector.ts'
import { CallsView } from './views/calls.tsx'
import { JobsView } from './views/jobs.tsx'
import { ListenersView } from './views/listeners.tsx'
import { MethodsView } from './views/methods.tsx'
import { ProblemsView } from './views/problems.tsx'
import { PluginsView } from './wiring/view.tsx'

/** A tab of the page. */
export interface View {
  /** Its name in addresses: `#/methods`. */
  id: string
  title: string
  Component: FunctionComponent
  /** It is shown only if `/overview` lists this feature. */
  feature?: string
  /** How many things in it want attention. */
  alerts?: (inspector: Inspector) => number
}

/** In the order of their tabs and number keys. The first is the default. */
export const views: [View, ...View[]] = [
  { id: 'methods', title: 'Methods', Component: MethodsView },
  { id: 'calls', title: 'Calls', Component: CallsView },
  { id: 'listeners', title: 'Listeners', Component: ListenersView },
  {
    id: 'problems',
    title: 'Problems',
    Component: ProblemsView,
    alerts: (it) => it.problems.length,
  },
  { id: 'jobs', title: 'Jobs', Component: JobsView, feature: 'queue' },
  { id: 'plugins', title: 'Plugins', Component: PluginsView, feature: 'plugins' },
]
