// Panels of which one shows at a time. The arrow keys move between their tabs.
import { element } from "./dom.js";

/** @param {string[]} titles */
export function createTabs(titles) {
  const panels = titles.map((_, index) =>
    element("div", { role: "tabpanel", id: `panel-${index}`, "aria-labelledby": `tab-${index}` }),
  );
  const tabs = titles.map((title, index) => {
    const relations = { role: "tab", id: `tab-${index}`, "aria-controls": `panel-${index}` };
    const tab = element(
      "button",
      { type: "button", ...relations, onclick: () => select(index) },
      title,
    );
    tab.addEventListener("keydown", ({ key }) => {
      const step = { ArrowLeft: titles.length - 1, ArrowRight: 1 }[key];
      if (step) {
        select((index + step) % titles.length).focus();
      }
    });
    return tab;
  });

  /** @param {number} chosen */
  function select(chosen) {
    tabs.forEach((tab, index) => {
      tab.ariaSelected = String(index === chosen);
      tab.tabIndex = index === chosen ? 0 : -1;
      panels[index].hidden = index !== chosen;
    });
    return tabs[chosen];
  }

  select(0);
  return { list: element("div", { class: "tabs", role: "tablist" }, tabs), panels, select };
}
