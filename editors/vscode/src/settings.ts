// The settings that decide what is analyzed.

import * as path from "node:path";

export interface Settings {
  profile: string;
  features: string[];
  allFeatures: boolean;
  noDefaultFeatures: boolean;
  target: string;
  locked: boolean;
  tests: boolean;
  descriptors: string[];
}

/** The flags that make the command line see what the server sees in `folder`. */
export function commandLineFlags(settings: Settings, folder: string): string[] {
  const flags = [
    settings.profile !== "" && `--profile=${settings.profile}`,
    ...settings.features.map((feature) => `--features=${feature}`),
    settings.allFeatures && "--all-features",
    settings.noDefaultFeatures && "--no-default-features",
    settings.target !== "" && `--target=${settings.target}`,
    settings.locked && "--locked",
    settings.tests && "--tests",
    ...settings.descriptors.map((file) => `--descriptor=${path.resolve(folder, file)}`),
  ];
  return flags.filter((flag) => flag !== false);
}
