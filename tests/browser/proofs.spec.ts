import { expect, test } from "./playground.ts";

const TWO_DICE = `func roll(sides) begin
  var face
  face ~ uniform_int(1, sides)
  return face
end
a := call roll(6)
b := call roll(4)
tick(a + b)`;

test("the reader chooses which call's proof to see", async ({ playground, page }) => {
  await playground.openProgram(TWO_DICE);
  await expect(playground.button(/^sides = 6; 7\/2, by/)).toBeVisible();
  await expect(playground.button(/^sides = 4/)).toHaveCount(0);
  await page.getByLabel("For the call").selectOption({ label: "on line 7" });
  await expect(playground.button(/^sides = 4; 5\/2, by/)).toBeVisible();
  await expect(playground.button(/^sides = 6/)).toHaveCount(0);
});

test("the Claimed view shows claims as typed", async ({ playground }) => {
  await playground.openProgram("{ 100 } tick(1) { 50 } tick(2)");
  await expect(playground.part("proof").locator("math")).toHaveText(["100", "50", "0"]);
});

test("a wrong lower claim leaves the upper proof standing", async ({ playground, page }) => {
  await playground.openProgram("{ 2 } { lower: 3 }\ntick(1)");
  await expect(playground.part("claims")).toContainText("Refuted.");
  await expect(playground.part("claims")).toContainText("The upper claims prove E[cost] ≤ 2.");
  await expect(playground.part("proof")).toContainText("tick(1)");
  await expect(page.getByText("not a proof")).toHaveCount(0);
});

test("a derivation that no theorem stops says so, also when exported", async ({
  playground,
  page,
}) => {
  await playground.openProgram("{ -1 } while true do tick(0) od");
  await expect(page.getByText("This derivation is not a proof.")).toBeVisible();
  for (const form of ["Proof as text", "Proof as LaTeX"]) {
    expect(String(await playground.download("Export the proof", form))).toMatch(/not a proof/i);
  }
});

test("whatever belongs to an earlier text says so", async ({ playground, page }) => {
  const label = "of an earlier text";
  await playground.openProgram("{ 1 } tick(1)");
  await playground.settled();
  await playground.append("; tick(");
  const reasoning = page.getByRole("region", { name: "Reasoning" });
  const simulation = page.getByRole("region", { name: "Simulation" });
  const parts = [playground.part("claims"), playground.part("upper-bound"), reasoning, simulation];
  for (const part of parts) await expect(part).toContainText(label);

  await playground.append("0)");
  await playground.showTab("Stopping");
  await playground.settled();
  await expect(page.getByText(label)).toHaveCount(0);
  await playground.append("; tick(");
  await expect(playground.part("stopping")).toContainText(label);
});
