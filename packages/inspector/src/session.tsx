import type { Problem, ServiceInfo } from '@hookline/core'
import type { Overview } from '@hookline/debug-protocol'
import type { VNode } from 'preact'
import { useEffect } from 'preact/hooks'
import { useAddress } from './address.ts'
import type { Api } from './endpoint-client.ts'
import { Pending } from './components/empty.tsx'
import { Header } from './components/header.tsx'
import { SettingsMenu } from './components/settings-menu.tsx'
import { editorLink } from './editors.ts'
import { InspectorContext } from './inspector.ts'
import { useLive } from './use-live.ts'
import type { Process } from './use-process.ts'
import { useResource } from './use-resource.ts'
import type { Settings } from './use-settings.ts'
import { views } from './views.ts'

interface Props {
  api: Api
  process: Process
  settings: Settings
  onForgetToken: (() => void) | undefined
}

/** Loads what all views share, keeps it fresh, and shows the view that the address names. */
export function Session({ api, process, settings, onForgetToken }: Props): VNode {
  const address = useAddress()
  const live = useLive(api)
  const { data, error } = useResource('listings', live.wiring, async () => {
    const [overview, services, checks] = await Promise.all([
      api.get<Overview>('overview'),
      api.get<ServiceInfo[]>('services'),
      api.get<Problem<string>[]>('checks?strict=true'),
    ])
    const problems = checks.filter(({ warning }) => !warning)
    return { overview, services, problems, warnings: checks.filter(({ warning }) => warning) }
  })

  const shown = views.filter(({ feature }) => !feature || data?.overview.features.includes(feature))
  const view = shown.find(({ id }) => id === address.view) ?? views[0]
  useEffect(() => {
    document.title = [address.item, view.title, 'Hookline'].filter(Boolean).join(' · ')
  }, [address.item, view])

  // It shows only while the view has no title of its own, and then only to a screen reader.
  const title = <h1 class="unseen">{view.title}</h1>
  if (!data)
    return (
      <main>
        {title}
        <Pending error={error} />
      </main>
    )
  const root = settings.folder[0] || (data.overview.root ?? '')
  const linkTo = (source: string): string | undefined =>
    editorLink(settings.editor[0], root, source)

  return (
    <InspectorContext.Provider
      value={{ ...data, api, live, linkTo, address: { ...address, view: view.id } }}
    >
      <Header views={shown} process={process.name}>
        <SettingsMenu settings={settings} onForgetToken={onForgetToken} />
      </Header>
      <section aria-label="Notices">
        {error && (
          <p class="banner" role="alert">
            {error.message} What you see may be out of date.
          </p>
        )}
        {live.stopped && <p class="banner">The tracer has stopped, so no new calls will appear.</p>}
        {process.former && (
          <p class="banner" role="alert">
            Another process answered: <code>{process.name}</code> in place of{' '}
            <code>{process.former}</code>. The application restarted, or several processes share
            this address. Each has calls of its own.{' '}
            <button onClick={process.dismiss}>Dismiss</button>
          </p>
        )}
      </section>
      <main>
        {title}
        <view.Component />
      </main>
    </InspectorContext.Provider>
  )
}
