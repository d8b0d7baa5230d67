import type { VNode } from 'preact'
import { useEffect, useRef } from 'preact/hooks'

interface Props {
  wasRefused: boolean
  onSubmit: (token: string) => void
}

export function TokenForm({ wasRefused, onSubmit }: Props): VNode {
  const input = useRef<HTMLInputElement>(null)
  useEffect(() => input.current?.focus(), [])

  function submit(event: Event): void {
    event.preventDefault()
    onSubmit(input.current?.value.trim() ?? '')
  }

  return (
    <main class="gate">
      <form onSubmit={submit}>
        <h1 class="brand">Hookline</h1>
        <p>See what ran, in what order, and who changed what.</p>
        <label>
          Debug token
          <input
            ref={input}
            type="password"
            autocomplete="off"
            required
            pattern="\s*[!-~]+\s*"
            title="A token has only visible ASCII characters, and no spaces."
          />
        </label>
        {wasRefused && (
          <p class="failure" role="alert">
            The application refused that token. It may have made a new one when it restarted.
          </p>
        )}
        <button class="primary">Open the inspector</button>
        <small>
          It is the <code>token</code> of <code>createDebugHandler</code>, and is kept for this tab
          only. If the application uses its own sign-in, sign in there and reload.
        </small>
      </form>
    </main>
  )
}
