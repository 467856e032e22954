"""An uploaded picture, checked and drawn again, so that nothing but its pixels is kept."""

from io import BytesIO
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File

MOST_MB = 2
MOST_PIXELS = 16_000_000  # A small file can unpack to more than there is memory for.
KEPT_SIZE = (900, 450)  # enough for print, two inches wide
TOO_MANY_PIXELS = "This picture has too many pixels. Make it at most 4,000 on each side."


def as_small_png(file: File[Any]) -> bytes:
    from PIL import Image, ImageOps  # Only a process that is sent a picture loads it.

    if file.size > MOST_MB * 1_000_000:
        raise ValidationError(f"This file is larger than {MOST_MB} MB. Choose a smaller one.")
    try:
        with Image.open(file, formats=["PNG", "JPEG"]) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise ValidationError(TOO_MANY_PIXELS)
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except Image.DecompressionBombError:
        raise ValidationError(TOO_MANY_PIXELS) from None
    except (OSError, ValueError, SyntaxError):  # Pillow raises each for some kind of damage.
        raise ValidationError("This file cannot be read as a PNG or JPEG picture.") from None
    picture.thumbnail(KEPT_SIZE)
    picture.info.clear()
    content = BytesIO()
    picture.save(content, "PNG")
    return content.getvalue()
