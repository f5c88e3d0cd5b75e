"""The laboratory's electronic seal on a certificate's PDF.

The database says whose key seals, so a backup remembers that the laboratory seals. The key itself is only ever in a
file. The libraries that read it are imported where they are used, so a laboratory without a key never loads them.
"""
