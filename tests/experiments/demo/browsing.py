"""Reading and driving the pages in a browser."""

import re

# Reports text that leaves the frame, is too small for the back row, or runs into other text.
BLEMISHES = """() => {
  const stage = document.querySelector("#stage .paper").getBoundingClientRect();
  const texts = [...document.querySelectorAll("#stage text")].filter((node) => node.textContent);
  const boxes = texts.map((node) => node.getBoundingClientRect());
  return texts.flatMap((node, index) => {
    const a = boxes[index];
    const out = a.left < stage.left || a.right > stage.right || a.bottom > stage.bottom;
    const hit = boxes.slice(0, index).some((b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > a.height / 4);
    const small = node.getAttribute("font-size") < 16;
    const broken = /undefined|NaN|null|\\[object/.test(node.textContent);
    return out || hit || small || broken ? [node.textContent] : [];
  });
}"""

# The least contrast between any text and what lies behind its middle.
LEAST_CONTRAST = """() => {
  const light = (node) => {
    const [r, g, b] = getComputedStyle(node).fill.match(/[\\d.]+/g).map((value) =>
      value / 255 <= 0.04045 ? value / 255 / 12.92 : ((value / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  return Math.min(...[...document.querySelectorAll("#stage :not(.faded) > text")].map((node) => {
    const { x, y, width, height } = node.getBoundingClientRect();
    const behind = document.elementsFromPoint(x + width / 2, y + height / 2)
      .find((other) => other.matches("rect:not(.target)")) ?? document.querySelector(".paper");
    return Math.max(light(node) / light(behind), light(behind) / light(node));
  }));
}"""


def frame(page):
    return page.evaluate("document.querySelector('#stage svg').dataset.frame")


def go(page, name):
    page.evaluate("name => { location.hash = `frame=${name}` }", name)
    page.wait_for_selector(f"svg[data-frame={name}]")


def facts(page, name):
    return page.locator(f"[data-fact^='{name}']").all_text_contents()


def wait_for(page, name, words):
    page.locator(f"[data-fact='{name}']", has_text=words).first.wait_for()


def number(text):
    return int(re.search(r"-?\d+", text.replace(",", "").replace("−", "-"))[0])


def click(page, label):
    page.get_by_label(label, exact=True).click()


def walk(page):
    """Visit every frame, and yield its name once it has been found free of blemishes."""
    page.keyboard.press("Home")
    blemishes = {}
    for _ in range(int(page.get_attribute("#scrubber", "max")) + 1):
        if found := page.evaluate(BLEMISHES):
            blemishes[frame(page)] = found
        yield frame(page)
        page.keyboard.press("PageDown")
    assert not blemishes, blemishes


def edit(page, action):
    """Do something in the panel, and wait until its run is drawn."""
    before = page.evaluate("JSON.stringify(sessionStorage)")
    action()
    page.wait_for_function("before => JSON.stringify(sessionStorage) !== before", arg=before)
    page.wait_for_selector("#panel:not([aria-busy])", state="attached")


def paste(page, text):
    page.fill("#text", text)
    page.click("#use-text")
