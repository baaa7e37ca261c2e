"""Works an editable table with the mouse and keyboard. It is a canvas, so cells are found by position."""

from playwright.sync_api import expect

from benchmarks.harness import answered

ROW_HEIGHT = 33
UNFOLDED = """(grid) => {
    const fold = grid.closest("details");
    return !fold || (fold.open && !fold.style.height && !fold.getAnimations().length);
}"""


class Table:
    def __init__(self, page, column):
        """The table that has this column."""
        self.page = page
        header = page.locator("th", has_text=column)
        self.grid = page.get_by_test_id("stDataFrame").filter(has=header).first
        self.rows = self.grid.locator("tbody tr")
        self.box = page.locator("#portal").locator("input, textarea")

    def cell(self, row, column):
        return self.rows.nth(row).locator("td").nth(column)

    def size(self):
        """The last row is the one that adds another."""
        return int(self.grid.locator("table").get_attribute("aria-rowcount")) - 2

    def expect_size(self, rows):
        expect(self.grid.locator("table")).to_have_attribute("aria-rowcount", str(rows + 2))

    def _wait_until_unfolded(self):
        """While its expander opens, a table slides from under a click. Playwright sees only fast slides."""
        self.page.wait_for_function(UNFOLDED, arg=self.grid.element_handle())

    def add_row(self):
        self._wait_until_unfolded()
        before = self.size()
        self.grid.evaluate("grid => grid.scrollIntoView({ block: 'center' })")
        with answered(self.page):
            self.grid.hover()
            # A click that comes before the toolbar has slid in makes Playwright scroll, which ends the hover.
            expect(self.grid.get_by_test_id("stElementToolbar")).to_have_css("opacity", "1")
            self.grid.get_by_role("button", name="Add row").click()
        self.expect_size(before + 1)
        return before

    def select(self, row, column=0):
        """A click may only return the focus to the last cell, so the arrow keys finish the job."""
        self._wait_until_unfolded()
        selected = self.grid.locator('td[aria-selected="true"]')
        if not (selected.count() and self.grid.locator(":focus").count()):
            scroller = self.grid.locator(".dvn-scroller")
            scroller.hover()
            scroller.click(position={"x": 60, "y": ROW_HEIGHT * (row + 1.5)}, delay=50)
            expect(selected).to_be_attached()
            if self.box.count():
                self.box.press("Escape")
        at_column, at_row = map(int, selected.get_attribute("id").split("-")[2:])
        at_column -= 1  # the first column has the rows' check boxes
        while (at_row, at_column) != (row, column):
            if at_row != row:
                self.page.keyboard.press("ArrowDown" if at_row < row else "ArrowUp")
                at_row += 1 if at_row < row else -1
            else:
                self.page.keyboard.press("ArrowRight" if at_column < column else "ArrowLeft")
                at_column += 1 if at_column < column else -1
            self._expect_focus(at_row, at_column)

    def _expect_focus(self, row, column):
        expect(self.cell(row, column)).to_have_attribute("aria-selected", "true")

    def type(self, row, column, text):
        self.select(row, column)
        self.page.keyboard.press("Enter")
        self.box.fill(str(text))
        with answered(self.page):
            self.box.press("Tab")

    def add(self, *cells):
        row = self.add_row()
        for column, text in enumerate(cells):
            self.type(row, column, text)
        return row

    def delete(self, row):
        before = self.size()
        self.select(row)
        self.page.keyboard.press("Shift+Space")
        expect(self.grid.get_by_role("button", name="Delete row")).to_be_attached()
        with answered(self.page):
            self.page.keyboard.press("Delete")
        self.expect_size(before - 1)
