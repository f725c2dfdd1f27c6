"""What every sheet's look shares."""

from rustpy_xlsxwriter import Format

LINE_HEIGHT = 15
# The most that Excel holds in one cell.
LONGEST_TEXT = 32_767
PAGE = {"landscape": True, "fit_to_pages": (1, 0), "footer": "&L&A&R&P / &N"}


def header_format(colour: str) -> Format:
    look = Format().set_bold().set_font_color("#FFFFFF").set_background_color(colour)
    return look.set_text_wrap().set_align("top")
