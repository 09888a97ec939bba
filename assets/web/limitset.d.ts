// What wasm-bindgen writes for `src/viewer/platform/web`.

export default function initialise(source: { module_or_path: WebAssembly.Module }): Promise<unknown>;
export function maxFileBytes(): number;
export function chordLetters(): string;
export function startPage(options: string): Promise<void>;
export function answerRequest(request: string): Promise<string>;
