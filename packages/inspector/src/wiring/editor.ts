import type { PluginJson, PluginsJson } from '@hookline/debug-protocol'
import { createContext } from 'preact'
import { useContext } from 'preact/hooks'
import type { Draft, Entry } from './draft.ts'
import type { Point } from './targets.ts'

/** All that the parts of the editor share. */
export interface Editor {
  /** The plugins, and the wiring in force when it was last read. */
  saved: PluginsJson
  onSaved: (saved: PluginsJson) => void
  points: Point[]
  draft: Draft
  /** `undefined` discards the draft. */
  setDraft: (draft: Draft | undefined) => void
  /** The entry whose form shows. A new object takes the focus there again. */
  opened: { id: string; isFocused?: boolean } | undefined
  open: (id: string | undefined) => void
  /** Says what has just happened, on screen and to a screen reader. */
  announce: (text: string) => void
  pluginOf: (entry: Entry) => PluginJson | undefined
  nameOf: (entry: Entry) => string
}

export const EditorContext = createContext<Editor | undefined>(undefined)

export function useEditor(): Editor {
  const editor = useContext(EditorContext)
  if (!editor) throw new Error('useEditor() works only inside the Plugins view.')
  return editor
}
