// Seeded programs with every construct. Some fail at run time, overflow or never end.

const NUMBERS = ["0", "1", "2", "3", "(-1)", "(1/2)", "0.1", "(-2.5)", "7"];
const CHANCES = ["0", "1", "1/2", "1/3", "0.9", "1e-3"];

interface Scope {
  names: string[];
  inLoop: boolean;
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

  function expression(scope: Scope, depth = 2): string {
    const name = () => pick(scope.names);
    const inner = () => expression(scope, depth - 1);
    if (depth === 0 || below(4) === 0) return oneOf(name, name, () => pick(NUMBERS));
    return oneOf(
      () => `(${inner()} ${pick(["+", "-"])} ${inner()})`,
      () => `(${inner()} ${pick(["+", "-", "*"])} ${inner()})`,
      () => `(${inner()} ${pick(["/", "mod"])} (${name()} + ${pick(["1", "0.3", "0.3"])}))`,
      () => `${pick(["min", "max"])}(${inner()}, ${inner()})`,
      () => `${pick(["abs", "floor", "ceil"])}(${inner()})`,
      () => `(-${inner()}^${below(6)})`,
      () => `[${condition(scope, depth - 1)}]`,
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
      () => `not (${inner()})`,
      () => `(${inner()} ${pick(["and", "or"])} ${inner()})`,
      () => pick(["true", "false"]),
    );
  }

  /** Usually `safe`, and now and then a value that may be out of range. */
  const mostly = (scope: Scope, safe: string) => (below(25) === 0 ? pick(scope.names) : safe);
  const chance = (scope: Scope) => mostly(scope, `1/(1 + abs(${expression(scope, 1)}))`);
  const natural = (scope: Scope) => mostly(scope, `floor(abs(${expression(scope, 1)}))`);

  function guard(scope: Scope): string {
    return oneOf(
      () => condition(scope),
      () => `prob(${pick(CHANCES)})`,
      () => `prob(${chance(scope)})`,
      () => "*",
    );
  }

  function distribution(scope: Scope): string {
    const p = chance(scope);
    const n = natural(scope);
    const x = expression(scope, 1);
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
      `discrete(${x}: ${p}, 5: 0, ${n}: 1 - ${p})`,
    ]);
  }

  function call(scope: Scope): string {
    if (arities.length === 0) return "skip";
    const callee = below(arities.length);
    const values = Array.from({ length: arities[callee] as number }, () => expression(scope, 1));
    return `${pick(["", `${pick(scope.names)} := `])}call f${callee}(${values.join(", ")})`;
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
      () => call(scope),
      () => `if ${guard(scope)} then ${increment()}; ${increment()} else ${increment()} fi`,
      () => `if ${guard(scope)} then ${pick(exits)}\nfi`,
    ];
    if (depth === 0 || below(3) > 0) return oneOf(...simple);
    const inner = (inLoop = scope.inLoop) => block({ ...scope, inLoop }, depth - 1);
    return oneOf(
      () => `while ${guard(scope)} do\n${inner(true)}\nod`,
      () => `while prob(2/3) do\n${inner(true)}\nod`,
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
    const body = block({ names: [...globals, ...parameters, "v"], inLoop: false }, 2);
    return `func f${index}(${parameters.join(", ")}) begin var v\n${body}\nend`;
  });
  const main = block({ names: globals, inLoop: false }, 3);
  return [...functions, "c ~ uniform(0, a - b)", main, "tick(a + 3*b + 7*c)"].join("\n");
}
