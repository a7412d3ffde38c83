// Shows a sale through escpos-screen: screen_sale.js NODE TOTAL

const fs = require("node:fs");
const Screen = require("escpos-screen");

const [node, total] = process.argv.slice(2);
const adapter = { write: (bytes) => fs.writeFileSync(node, bytes) };
new Screen(adapter).clear().moveHome().text("Milk 1L").move(1, 2).brightness(4).text(total).flush();
