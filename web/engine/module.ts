// Downloads and compiles the wasm, in its two parts. The page and each of its workers make instances
// of their own.

import initWhole from "#wasm";
import initFirst from "#wasm/first";
import firstUrl from "../../pkg/parts/first.wasm?url";
import restUrl from "../../pkg/parts/rest.wasm?url&no-inline";
import { joined } from "./parts.js";

async function download(url: string): Promise<Response> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`The server answered ${response.status} for ${url}.`);
  return response;
}

const bytesOf = async (response: Response) => new Uint8Array(await response.arrayBuffer());

const firstResponse = download(firstUrl);
const firstBytes = firstResponse.then((response) => bytesOf(response.clone()));

async function startFirst(): Promise<WebAssembly.Module> {
  const response = await firstResponse;
  // Streaming insists on a type that some file servers do not know.
  const module = await (response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await firstBytes));
  await initFirst({ module_or_path: module });
  return module;
}

async function startWhole(): Promise<WebAssembly.Module> {
  // One after the other, so that the first part has the link to itself.
  const first = await firstBytes;
  const module = await WebAssembly.compile(joined(first, await bytesOf(await download(restUrl))));
  await initWhole({ module_or_path: module });
  return module;
}

/** It can read links and programs, and find bounds. With it, the page can call `#wasm/first`. */
export const firstModule = startFirst();

/** With it, the page can call `#wasm`. */
export const wholeModule = startWhole().catch((error) => {
  throw new Error(`A part of Tickbound could not be loaded. ${error} Try reloading.`);
});
// Those who wait for it report a failure.
wholeModule.catch(() => {});
