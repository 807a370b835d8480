"""Custody of stock and, in `clearing`, its delivery."""

from ncdex_delivery import moved

moved.install()
