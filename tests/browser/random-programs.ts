// Seeded programs with every construct. Some fail at run time, overflow or never end.

const NUMBERS = ["0", "1", "2", "3", "(-1)", "(1/2)", "0.1", "(-2.5)", "7"];
const CHANCES = ["0", "1", "1/2", "1/3", "0.9", "1e-3"];

interface Scope {
  names: string[];
  inLoop: boolean;
  /** The chance, in twelfths, that an operand is a draw, a call or an element. */
  effects: number;
}

/** Its inputs are `a` and `b`. */
export function randomProgram(seed: number): string {
  // Scrambled, or neighbouring seeds would make the same first choices.
  let state = Math.imul(seed, 0x9e3779b9);
  const below = (count: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const pick = <T>(options: T[]) => options[below(options.length)] as T;
  const oneOf = (...makers: (() => string)[]) => pick(makers)();
  const arities = Array.from({ length: pick([0, 0, 1, 2, 4]) }, () => below(3));
  const effects = pick([0, 1, 3]);
  const counters: string[] = [];

  function expression(scope: Scope, depth = 2): string {
    const name = () => pick(scope.names);
    const inner = () => expression(scope, depth - 1);
    if (depth > 0 && below(12) < scope.effects) {
      const quiet = { ...scope, effects: below(2) * 2 };
      return oneOf(
        () => element(scope),
        () => element(scope),
        () => application(quiet) ?? "flip()",
        () => `choice(${inner()}, ${inner()})`,
        () => distribution({ ...scope, effects: 0 }),
      );
    }
    if (depth === 0 || below(4) === 0) return oneOf(name, name, () => pick(NUMBERS));
    return oneOf(
      () => `(${inner()} ${pick(["+", "-"])} ${inner()})`,
      () => `(${inner()} ${pick(["+", "-", "*"])} ${inner()})`,
      () =>
        `(${inner()} ${pick(["/", "mod", "div", "%"])} (${name()} + ${pick(["1", "0.3", "0.3"])}))`,
      () => `${pick(["min", "max"])}(${inner()}, ${inner()})`,
      () => `${pick(["abs", "floor", "ceil"])}(${inner()})`,
      () => `(-${inner()}^${below(6)})`,
      () => `[${condition(scope, depth - 1)}]`,
      () => `(${name()} < ${inner()})`,
      () => {
        const positive = mostly(scope, `(0.1 + abs(${inner()}))`);
        return pick([
          `${pick(["log2", "ln", "sqrt", "harmonic"])}(${positive})`,
          `harmonic(1000*${positive}, 2)`,
          `exp(-${positive})`,
          `(${pick(["2", "0.3"])}^${positive})`,
          `(${pick(["(-2)", "0"])}^${mostly(scope, `floor(abs(${name()}))`)})`,
        ]);
      },
    );
  }

  function condition(scope: Scope, depth = 2): string {
    const comparison = () => pick(["<", "<=", "=", "!=", ">=", ">"]);
    const compare = () => `${pick(scope.names)} ${comparison()} ${expression(scope, depth)}`;
    const inner = () => condition(scope, depth - 1);
    if (depth === 0) return compare();
    return oneOf(
      compare,
      compare,
      () => `${pick(["not ", "!"])}(${inner()})`,
      () => `(${pick(scope.names)} + ${expression(scope, 1)})`,
      () => `(${inner()} ${pick(["and", "or", "&&", "||"])} ${inner()})`,
      () => pick(["true", "false"]),
    );
  }

  /** Usually `safe`, and now and then a value that may be out of range. */
  const mostly = (scope: Scope, safe: string) => (below(25) === 0 ? pick(scope.names) : safe);
  const chance = (scope: Scope) => mostly(scope, `1/(1 + abs(${expression(scope, 1)}))`);
  const natural = (scope: Scope) => mostly(scope, `floor(abs(${expression(scope, 1)}))`);

  /** Indices are mostly near 0, and sometimes far out. */
  function element(scope: Scope): string {
    const index = () =>
      oneOf(
        () => pick(["0", "1", "-1"]),
        () => mostly(scope, `floor(${expression(scope, 1)})`),
        () => `uniform_int(-2, ${pick([2, 2, 3000])})`,
        () => `ceil(${pick(scope.names)})*${pick(["1", "1", "1e9"])}`,
      );
    return below(3) > 0 ? `row[${index()}]` : `table[${index()}, ${index()}]`;
  }

  const target = (scope: Scope) => (below(6) < scope.effects ? element(scope) : pick(scope.names));

  function guard(scope: Scope): string {
    return oneOf(
      () => condition(scope),
      () => `prob(${pick(CHANCES)})`,
      () => `prob(${chance(scope)})`,
      () => "*",
    );
  }

  function distribution(scope: Scope): string {
    // Each is written twice below, and must be the same both times.
    const p = chance({ ...scope, effects: 0 });
    const n = natural({ ...scope, effects: 0 });
    const x = expression({ ...scope, effects: 0 }, 1);
    return pick([
      "uniform(-1, 2)",
      `uniform_int(${pick([1, -2041, -2042])}, 6)`,
      `uniform(0.1, ${pick(["0.1", "0.7", "1e300"])})`,
      `uniform(${x}, ${x} + ${n})`,
      `uniform_int(-1, ${n})`,
      `bernoulli(${pick([p, ...CHANCES])})`,
      `binomial(${n} * ${pick([1, 1000])}, ${p})`,
      `hypergeometric(${n} + 200, ${pick([n, 90])}, 80)`,
      `geometric(${p})`,
      `poisson(${n})`,
      `exponential(${p})`,
      `normal(${x}, ${n})`,
      `beta(${p}, ${pick(["0.01", "1", "40"])})`,
      `gamma(${pick([p, "1", "2.5"])}, ${p})`,
      `flip(${chance(scope)})`,
      `discrete(${x}: ${p}, 5: 0, ${n}: 1 - ${p})`,
    ]);
  }

  function application(scope: Scope): string | undefined {
    if (arities.length === 0) return undefined;
    const callee = below(arities.length);
    const values = Array.from({ length: arities[callee] as number }, () => expression(scope, 1));
    return `f${callee}(${values.join(", ")})`;
  }

  function call(scope: Scope): string {
    const callee = application(scope);
    return callee ? `${pick(["", "call ", `${pick(scope.names)} := call `])}${callee}` : "skip";
  }

  function assignment(scope: Scope): string {
    const first = target(scope);
    const second = pick([...scope.names.filter((name) => name !== first), element(scope)]);
    return oneOf(
      () => `${first} ${pick([":=", "+=", "-=", "*="])} ${expression(scope)}`,
      () => `${first}${pick(["++", "--", " /= 3"])}`,
      () => `${first}, ${second} := ${expression(scope)}, ${expression(scope, 1)}`,
      () => `${first}, ${second} ~ ${distribution(scope)}`,
      () => `swap(${first}, ${second})`,
    );
  }

  function statement(scope: Scope, depth: number): string {
    const name = () => pick(scope.names);
    const increment = (target = name()) =>
      pick([`${target} := ${target} ${pick(["+", "-"])} ${pick(NUMBERS)}`, "tick(2)", "skip"]);
    const exits = [`return ${expression(scope)}`, "return"];
    if (scope.inLoop) exits.push("break", "continue", "break", "continue");
    const simple = [
      () => `tick(${expression(scope)})`,
      () => `${name()} := ${expression(scope)}`,
      () => `${name()} ~ ${distribution(scope)}`,
      () => assignment(scope),
      () => assignment(scope),
      () => call(scope),
      () => `if ${guard(scope)} then ${increment()}; ${increment()} else ${increment()} fi`,
      () => `if ${guard(scope)} then ${pick(exits)}\nfi`,
    ];
    if (depth === 0 || below(3) > 0) return oneOf(...simple);
    const inner = (inLoop = scope.inLoop) => block({ ...scope, inLoop }, depth - 1);
    return oneOf(
      () => `while ${guard(scope)} do\n${inner(true)}\nod`,
      () => `while (prob(2/3)) {\n${inner(true)}\n}`,
      () => `repeat\n${inner(true)}\nuntil ${guard(scope)}`,
      () => {
        const counter = `i${counters.length}`;
        counters.push(counter);
        const limits = [expression(scope, 1), expression(scope, 1)];
        const range = limits.join(pick([" to 2 + ", " downto "]));
        return `for ${counter} := ${range} do\n${inner(true)}\ntick(${counter})\nod`;
      },
      () => `{\n${inner()}\n} [${pick(["", chance(scope)])}] {\n${inner()}\n}`,
      () => `if ${guard(scope)} then\n${inner()}\nfi`,
      () => `if ${guard(scope)} then\n${inner()}\nelse\n${inner()}\nfi`,
    );
  }

  function block(scope: Scope, depth: number): string {
    return Array.from({ length: 1 + below(4) }, () => statement(scope, depth)).join("\n");
  }

  const globals = ["a", "b", "c"];
  const functions = arities.map((arity, index) => {
    const parameters = ["p", "q"].slice(0, arity);
    const body = block({ names: [...globals, ...parameters, "v"], inLoop: false, effects }, 2);
    const locals = ["v", ...counters.splice(0)].join(", ");
    return `func f${index}(${parameters.join(", ")}) begin var ${locals}\n${body}\nend`;
  });
  const main = block({ names: globals, inLoop: false, effects }, 3);
  const last = "tick(a + 3*b + 7*c + row[0] - row[1]/3 + table[0, 1])";
  const atEnd = { names: globals, inLoop: false, effects: 0 };
  const queries = [`query E[row[1] + ${expression(atEnd)}]`, `query Pr[${condition(atEnd)}]`];
  const asked = queries.slice(0, pick([0, 0, 1, 2]));
  return [...functions, "c ~ uniform(0, a - b)", main, last, ...asked].join("\n");
}
