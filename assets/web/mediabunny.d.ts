// `scripts/web` copies the package's bundle to this name.

export * from "mediabunny";
