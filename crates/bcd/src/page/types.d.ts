// What the collector's scripts hand to each other.

interface BcdResource {
  type: 'instance' | 'image' | 'audio' | 'video';
  src: string | string[];
  subtitles?: { label: string; lang: string; src: string }[];
}

interface BcdProbe {
  name: string;
  code: string;
  exposure: string[];
  resources?: Record<string, BcdResource>;
  secureContext?: boolean;
}

interface BcdOutcome {
  result: boolean | null;
  message?: string;
}

interface BcdResult extends BcdOutcome {
  name: string;
  exposure: string;
}

/** What the server tells a page to do. */
interface BcdPlan {
  selection: string;
  probes: BcdProbe[];
  scopes: string[];
  /** For one probe, in milliseconds. */
  timeout: number;
  /** Probes that have frozen this page before. */
  hung: string[];
  hidesResults: boolean;
  /** Whether `bcd collect` waits for signs of life. */
  isWatched: boolean;
  exports: string[];
}

declare var bcd: {
  testConstructor(subject: any): boolean;
  testObjectName(instance: any, names: string | string[]): boolean;
  testCSSProperty(name: string): boolean;
  unknown(reason: string): never;
  runProbes(probes: BcdProbe[], timeout: number, done: (outcomes: BcdOutcome[]) => void): void;
};
declare var reusableInstances: Record<string, unknown>;
declare var bcdRun: (
  plan: BcdPlan,
  /** Hears of each probe that may freeze the page before it starts, and of `''` after it. */
  onRisk: (name: string, proceed: () => void) => void,
  onProgress: (scope: string, done: number, total: number) => void,
  onDone: (results: BcdResult[]) => void,
) => void;
