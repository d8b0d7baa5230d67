import type { WiringJson, WiringWarningJson } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { plural } from '../format.ts'
import { useInspector } from '../inspector.ts'
import { useResource } from '../use-resource.ts'

interface Check {
  warnings: WiringWarningJson[]
  /** While it is, a save must wait, or it could overtake its warning. */
  isPending: boolean
  error: Error | undefined
}

/** Asks the application whether the plugins of a wiring would defeat each other. */
export function useWarnings(wiring: WiringJson): Check {
  const { api, live } = useInspector()
  const { data, error } = useResource(JSON.stringify(wiring), live.wiring, () =>
    api.send<WiringWarningJson[]>('POST', 'plugins/warnings', { wiring }),
  )
  return { warnings: data ?? [], isPending: !data && !error, error }
}

export function WarningList({ warnings, error }: Check): VNode | null {
  if (warnings.length === 0) {
    return error ? <p class="note">The wiring could not be checked. {error.message}</p> : null
  }
  return (
    <div class="note cautions" role="alert" tabIndex={0}>
      <b>{plural(warnings.length, 'warning')}: this wiring may not protect what it seems to.</b>
      <ul>
        {warnings.map(({ message }) => (
          <li key={message}>{message}</li>
        ))}
      </ul>
    </div>
  )
}
