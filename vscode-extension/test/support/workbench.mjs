// Drives VS Code in Chromium, as a user would.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, before } from "node:test";
import { chromium } from "playwright-core";
import { startCodeServer, writeFiles } from "./codeServer.mjs";

const OFFLINE = [
  ...["gpu", "quic", "background-networking", "component-update", "sync"].map((name) => `--disable-${name}`),
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1",
];
const PATIENCE_MS = Number(process.env.PYV_PATIENCE_MS ?? 90_000);
/** Long enough for a menu to open on a busy machine. */
export const GESTURE_MS = 5_000;

const escaped = (text) => text.replace(/[^\w\s]/g, "\\$&");

/** Matches the text before and after the hints of its variables' sorts are painted into it. */
function despiteHints(text) {
  return new RegExp(escaped(text).replace(/\w+/g, "$&(?::\\s\\w+)?").replaceAll(" ", "\\s+"));
}

class Workbench {
  async start(files, trusted) {
    this.home = mkdtempSync(path.join(tmpdir(), "pyv-vscode-"));
    this.folder = path.join(this.home, "my modèles");
    writeFiles(this.folder, files);
    this.server = await startCodeServer(this.home, { trusted });
    const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
    this.browser = await chromium.launch({ executablePath, args: OFFLINE });
    this.page = await this.browser.newPage({ viewport: { width: 1240, height: 640 } });
    this.page.setDefaultTimeout(PATIENCE_MS);
    await this.page.goto(`${this.server.url}/?folder=${encodeURIComponent(this.folder)}`);
    await this.page.locator(".explorer-item").first().waitFor();
    await this.command("View: Toggle Primary Side Bar Visibility");
  }

  async stop() {
    await this.browser?.close();
    await this.server?.stop();
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Types into the open quick input, and takes the entry with that label. */
  async pick(text, label = text) {
    await this.page.locator(".quick-input-box input").fill(text, { timeout: GESTURE_MS });
    // The highlight shows that the list has been filtered, and the end of the label tells "Save" from "Save As...".
    const filtered = this.page.locator(".quick-input-list .label-name:visible:has(.highlight)");
    await filtered.filter({ hasText: new RegExp(`${escaped(label)}$`) }).first().click({ timeout: GESTURE_MS, noWaitAfter: true });
  }

  /** The palette closes if the focus moves, as it may still do after the last gesture. */
  pickFromPalette(text, label) {
    return this.persist(async () => {
      await this.page.keyboard.press("F1");
      await this.pick(text, label);
    });
  }

  command(title) {
    return this.pickFromPalette(`>${title}`, title);
  }

  async open(name) {
    await this.command("View: Close All Editors");
    await this.page.locator(".tab").first().waitFor({ state: "detached" });
    await this.pickFromPalette(name);
    await this.page.locator(`.monaco-editor.focused[data-uri$="${name}"] .view-line`).first().waitFor();
    await this.page.keyboard.press("Control+Home");
    await this.page.keyboard.press("Control+End");
    // Leaves room for what gets inserted: only lines in view are in the page.
    for (let line = 0; line < 13; line++) await this.page.keyboard.press("Control+ArrowDown");
  }

  /** Saves the edited file, and returns what is on disk. */
  async save(name) {
    await this.page.locator(".tab.dirty", { hasText: name }).waitFor();
    await this.persist(async () => {
      await this.focus(name);
      await this.command("File: Save");
      await this.page.locator(".tab.dirty").waitFor({ state: "detached", timeout: GESTURE_MS });
    });
    return readFileSync(path.join(this.folder, name), "utf8");
  }

  /** Takes back one step, and is never repeated. */
  async undo(name) {
    await this.focus(name);
    await this.page.keyboard.press("Control+z");
  }

  focus(name) {
    const editor = this.page.locator(`.monaco-editor.focused[data-uri$="${name}"]`);
    return this.until(editor, () => this.page.locator(`.tab[data-resource-name="${name}"]`).click());
  }

  line(text) {
    return this.page.locator(".editor-instance .view-line", { hasText: typeof text === "string" ? despiteHints(text) : text });
  }

  lens(title) {
    return this.page.locator(".codelens-decoration > :visible", { hasText: title }).first();
  }

  /** Rests the pointer on a line until its hover has this text, and gives the hover. */
  async hover(line, text) {
    const hover = this.page.locator(".monaco-hover:visible", { hasText: text });
    await this.until(hover, async () => {
      await this.page.mouse.move(0, 0);
      await this.line(line).hover({ position: { x: 20, y: 8 } });
    });
    return hover;
  }

  /**
   * Repeats a gesture until it brings something up. Menus and hovers are filled once, when they open, and a lens
   * that arrives during the gesture moves the line from under the pointer.
   */
  until(shown, gesture) {
    return this.persist(async () => {
      await gesture();
      await shown.waitFor({ timeout: GESTURE_MS });
    });
  }

  /** Tries until it succeeds, and closes whatever a failed attempt has left open. */
  async persist(attempt) {
    const deadline = Date.now() + PATIENCE_MS;
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        if (Date.now() > deadline) throw error;
        await this.page.keyboard.press("Escape");
      }
    }
  }

  async quickFix(line, title) {
    await this.focusQuickFix(line, title);
    await this.page.keyboard.press("Enter");
  }

  /** Opens the menu of code actions, and leaves it open on this one. */
  async focusQuickFix(line, title) {
    const action = this.page.locator(".action-widget .monaco-list-row", { hasText: title }).first();
    await this.until(action, async () => {
      await this.line(line).click({ position: { x: 20, y: 8 } });
      await this.page.keyboard.press("Control+.");
    });
    while (!(await action.getAttribute("class")).includes("focused")) await this.page.keyboard.press("ArrowDown");
  }

  status(text) {
    return this.page.locator('.statusbar-item[id="pyv.pyv.status"]', { hasText: text }).waitFor();
  }

  problems(text) {
    return this.page.locator(`[id="status.problems"][aria-label^="${text}"]`).waitFor();
  }

  /** The pictures in the gutter, as SVG source, from the top. */
  async gutter() {
    const styles = await this.page.locator(".glyph-margin-widgets > div").evaluateAll((marks) =>
      marks.sort((a, b) => a.offsetTop - b.offsetTop).map((mark) => globalThis.getComputedStyle(mark).backgroundImage),
    );
    return styles.flatMap((style) => /base64,([^"]+)/.exec(style)?.[1] ?? []).map((data) => atob(decodeURIComponent(data)));
  }

  get panel() {
    return this.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  }

  async theme(name, className) {
    await this.persist(async () => {
      await this.command("Preferences: Color Theme");
      await this.page.locator('.quick-input-box input[placeholder^="Select Color Theme"]').waitFor({ timeout: GESTURE_MS });
      await this.pick(name);
    });
    await this.panel.locator(`body.${className}`).waitFor();
  }

  /** For `make screenshots`. */
  async screenshot(name) {
    const directory = process.env.PYV_SCREENSHOTS;
    if (!directory) return;
    // Tokens, lenses and hints are painted a moment after what the tests wait for.
    await this.page.waitForTimeout(1500);
    await this.page.screenshot({ path: path.join(directory, `${name}.png`) });
  }
}

/** One VS Code for all tests of a file, open on a folder with these files. */
export function workbench(files, { trusted = true } = {}) {
  const code = new Workbench();
  before(() => code.start(files, trusted));
  after(async () => {
    if (code.page) await code.screenshot(`last-${path.basename(process.argv[1], ".test.mjs")}`);
    await code.stop();
  });
  return code;
}
