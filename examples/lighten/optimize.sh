#!/bin/sh
# Lighten the Zetor 1504 rod until its engine is balanced; see docs/lighten.md.
# Further options, such as --out DIR, are passed on.
exec rodfea optimize "$(dirname "$0")/../../loadcases/zetor1504.toml" --balance 97.7 --runs 100 \
    --set bolts.stretch_mm=0.0989 \
    --vary small_end.pad_height_mm=0:5 \
    --vary small_end.outer_diameter_mm=49:59 \
    --vary small_end.top_width_mm=13:40 \
    --vary small_end.blend_radius_mm=30:130 \
    --vary shank.small_end_depth_mm=24:40 \
    --vary shank.big_end_depth_mm=28:44 \
    --vary shank.width_mm=16:30 \
    --vary shank.flange_thickness_mm=4:8 \
    --vary shank.web_thickness_mm=4:10 \
    "$@"
