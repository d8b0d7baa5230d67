import type { VNode } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import { createApi } from './endpoint-client.ts'
import { TokenForm } from './components/token-form.tsx'
import { Session } from './session.tsx'
import { useProcess } from './use-process.ts'
import { useSettings } from './use-settings.ts'
import { useStored } from './use-stored.ts'

/** Tries with what it has, since a cookie may do, and asks for the token when it is refused. */
export function App(): VNode {
  const settings = useSettings()
  const [token, setToken] = useStored('sessionStorage', 'token')
  const [refused, setRefused] = useState<{ token: string }>()
  const process = useProcess()
  const api = useMemo(() => createApi(token, () => setRefused({ token }), process.hear), [token])

  if (refused?.token !== token) {
    const forget = token ? () => setToken('') : undefined
    return (
      <Session key={token} api={api} process={process} settings={settings} onForgetToken={forget} />
    )
  }
  return (
    <TokenForm
      wasRefused={token !== ''}
      onSubmit={(next) => {
        setToken(next)
        setRefused(undefined)
      }}
    />
  )
}
