// What the collector's scripts hand to each other.

interface BcdResource {
  type: 'instance' | 'image' | 'audio' | 'video';
  src: string | string[];
  /** Whether an instance is handed to `callback`. */
  callback?: boolean | string;
  subtitles?: { label: string; lang: string; src: string }[];
}

interface BcdProbe {
  name: string;
  code: string;
  exposure: string[];
  resources?: Record<string, BcdResource>;
  secureContext?: boolean;
  nullIsUnknown?: boolean;
  /** Can still find the feature if `code` throws or times out. */
  fallback?: string;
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
  addCleanup(cleanup: () => void): void;
  cleanUp(): void;
  builtIn(path: string): any;
  skipIf(reason: string, browser: string, version?: string): void;
  testAttribute(language: string, name: string, property: string): boolean;
  testAttributeValue(language: string, name: string, attribute: string, property: string, value: string): boolean;
  testBuiltIn(path: string, member?: string, kind?: string): boolean;
  testConstructor(subject: any, isCalled?: boolean): boolean;
  testConstructorNewRequired(subject: any): boolean;
  testCSSKeyword(name: string, keyword: string, value?: string): boolean;
  testCSSProperty(name: string, value?: string): boolean;
  testCSSRule(rule: string, part?: string): boolean;
  testCSSSelector(selector: string): boolean;
  testElement(language: string, name: string, interfaceName: string): boolean;
  testMathML(word: string, formula: string): boolean;
  testMediaFeature(query: string): boolean;
  testObjectName(instance: any, names: string | string[]): boolean;
  testOptionParam(subject: any, method: string | string[] | null, option: string | null, value: unknown, otherOptions?: any, mustBeTruthy?: boolean): boolean;
  testPresentationAttribute(name: string, attribute: string, ...values: string[]): boolean;
  testSyntax(code: string): boolean | BcdOutcome;
  testWasm(code: string, sections?: Record<number, string>): boolean;
  testWasmFeature(name: string): boolean;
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
