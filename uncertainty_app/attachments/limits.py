"""The stated limits. The web server reads them too, before Django is set up."""

MEGABYTE = 1024 * 1024
LARGEST_FILE_MEGABYTES = 25
LARGEST_FILE = LARGEST_FILE_MEGABYTES * MEGABYTE
MOST_PHOTOS = 12  # in one certificate
CAPTION_LENGTH = 300
REASON_LENGTH = 2000
