"""What the explorers show for each position of their controls, in a widget or on a page."""
