"""A folder that holds another party's plugins as pip would install them; put it on the path to install them."""

from pathlib import Path

SITE = Path(__file__).with_name("outside_site")
