import { useLayoutEffect } from 'preact/hooks'
import { useStored } from './use-stored.ts'

type Setting = ReturnType<typeof useStored>

/** The reader's own choices. An empty string stands for the default. */
export interface Settings {
  editor: Setting
  folder: Setting
  theme: Setting
}

export function useSettings(): Settings {
  const theme = useStored('localStorage', 'theme')
  useLayoutEffect(() => void (document.documentElement.dataset.theme = theme[0]), [theme[0]])
  return {
    editor: useStored('localStorage', 'editor'),
    folder: useStored('localStorage', 'folder'),
    theme,
  }
}
