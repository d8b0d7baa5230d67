import type { VNode } from 'preact'
import { editors } from '../editors.ts'
import { useInspector } from '../inspector.ts'
import type { Settings } from '../use-settings.ts'

interface Props {
  settings: Settings
  onForgetToken: (() => void) | undefined
}

export function SettingsMenu({ settings, onForgetToken }: Props): VNode {
  const { overview } = useInspector()
  const [editor, setEditor] = settings.editor
  const [folder, setFolder] = settings.folder
  const [theme, setTheme] = settings.theme

  return (
    <>
      <button popovertarget="settings">Settings</button>
      <div id="settings" class="settings" popover="auto">
        <label>
          Editor
          <select onChange={(event) => setEditor(event.currentTarget.value)}>
            {editors.map(({ name }) => (
              <option key={name} selected={name === editor}>
                {name}
              </option>
            ))}
          </select>
        </label>
        <label>
          Project folder
          <input
            value={folder}
            placeholder={overview.root ?? ''}
            spellcheck={false}
            onInput={(event) => setFolder(event.currentTarget.value)}
          />
          <small>Where the code is on this computer, if the application runs elsewhere.</small>
        </label>
        <label>
          Theme
          <select value={theme} onChange={(event) => setTheme(event.currentTarget.value)}>
            <option value="">System</option>
            <option value="light">Light</option>
            <option value="dark">Dark</option>
          </select>
        </label>
        <small>
          <kbd>/</kbd> search <kbd>↑</kbd> <kbd>↓</kbd> choose <kbd>1</kbd>–<kbd>9</kbd> views
        </small>
        {onForgetToken && <button onClick={onForgetToken}>Forget the token</button>}
      </div>
    </>
  )
}
