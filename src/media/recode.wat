;; ScalarRecoder (src/core/codes/recoder.ts), sixteen bytes at a time. scripts/build-wasm.js assembles it.
;;
;; Memory: 0, the 256 table entries; 1024, each entry's byte, or FF where it has several or a flag.
;; Loads and stores may run up to 16 bytes past either end of the data.
(module
  (memory (export "memory") 1)
  (global $flags (export "flags") (mut i32) (i32.const 0))

  ;; Reads $lines records of $length bytes at $record, or with no lines one run of bytes. Returns the output's end.
  (func (export "recode")
    (param $record i32) (param $length i32) (param $lines i32) (param $blank i32) (param $at i32) (result i32)
    (local $from i32) (local $end i32) (local $stop i32) (local $lineStart i32)
    (local $mask i32) (local $count i32) (local $entry i32) (local $seen i32)
    (local $in v128) (local $out v128) (local $blanks v128) (local $sixteen v128)
    (local.set $blanks (i8x16.splat (local.get $blank)))
    (local.set $sixteen (i8x16.splat (i32.const 16)))

    (loop $records
      (local.set $from (local.get $record))
      (local.set $end (i32.add (local.get $record) (local.get $length)))
      (local.set $record (local.get $end))
      (local.set $lineStart (local.get $at))

      ;; Back over trailing blanks. Passing the record's start only leaves nothing to translate.
      (if (i32.and (i32.ne (local.get $lines) (i32.const 0)) (i32.ge_s (local.get $blank) (i32.const 0)))
        (then
          (loop $trim
            (local.set $end (i32.sub (local.get $end) (i32.const 16)))
            (local.set $mask (i8x16.bitmask (i8x16.ne (v128.load (local.get $end)) (local.get $blanks))))
            (br_if $trim (i32.and (i32.eqz (local.get $mask)) (i32.gt_s (local.get $end) (local.get $from)))))
          (local.set $end (i32.add (local.get $end) (i32.sub (i32.const 32) (i32.clz (local.get $mask)))))))

      (block $translated
        (loop $vectors
          (local.set $count (i32.sub (local.get $end) (local.get $from)))
          (br_if $translated (i32.le_s (local.get $count) (i32.const 0)))
          (local.set $count (select (i32.const 16) (local.get $count) (i32.gt_s (local.get $count) (i32.const 16))))

          ;; A swizzle looks up 16 entries and gives 0 for any other index, so 16 of them cover the table.
          (local.set $in (v128.load (local.get $from)))
          (local.set $out (i8x16.swizzle (v128.load offset=1024 (i32.const 0)) (local.get $in)))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1040 (i32.const 0)) (local.get $in))))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1056 (i32.const 0)) (local.get $in))))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1072 (i32.const 0)) (local.get $in))))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1088 (i32.const 0)) (local.get $in))))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1104 (i32.const 0)) (local.get $in))))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1120 (i32.const 0)) (local.get $in))))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1136 (i32.const 0)) (local.get $in))))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1152 (i32.const 0)) (local.get $in))))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1168 (i32.const 0)) (local.get $in))))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1184 (i32.const 0)) (local.get $in))))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1200 (i32.const 0)) (local.get $in))))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1216 (i32.const 0)) (local.get $in))))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1232 (i32.const 0)) (local.get $in))))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1248 (i32.const 0)) (local.get $in))))
          (local.set $in (i8x16.sub (local.get $in) (local.get $sixteen)))
          (local.set $out (v128.or (local.get $out) (i8x16.swizzle (v128.load offset=1264 (i32.const 0)) (local.get $in))))

          ;; Done, unless an FF lies among the bytes that count.
          (local.set $mask (i8x16.bitmask (i8x16.eq (local.get $out) (i8x16.splat (i32.const -1)))))
          (if (i32.ge_u (i32.ctz (local.get $mask)) (local.get $count))
            (then
              (v128.store (local.get $at) (local.get $out))
              (local.set $at (i32.add (local.get $at) (local.get $count)))
              (local.set $from (i32.add (local.get $from) (i32.const 16)))
              (br $vectors)))

          (local.set $stop (i32.add (local.get $from) (local.get $count)))
          (loop $bytes
            (local.set $entry (i32.load (i32.shl (i32.load8_u (local.get $from)) (i32.const 2))))
            (i32.store (local.get $at) (local.get $entry))
            (local.set $at (i32.add (local.get $at) (i32.and (i32.shr_u (local.get $entry) (i32.const 24)) (i32.const 3))))
            (local.set $seen (i32.or (local.get $seen) (local.get $entry)))
            (local.set $from (i32.add (local.get $from) (i32.const 1)))
            (br_if $bytes (i32.lt_u (local.get $from) (local.get $stop))))
          (br $vectors)))

      (if (local.get $lines)
        (then
          ;; Some codes have a second byte for the blank.
          (block $trimmed
            (loop $spaces
              (br_if $trimmed (i32.eq (local.get $at) (local.get $lineStart)))
              (br_if $trimmed (i32.ne (i32.load8_u (i32.sub (local.get $at) (i32.const 1))) (i32.const 0x20)))
              (local.set $at (i32.sub (local.get $at) (i32.const 1)))
              (br $spaces)))
          (i32.store8 (local.get $at) (i32.const 0x0a))
          (local.set $at (i32.add (local.get $at) (i32.const 1)))
          (br_if $records (local.tee $lines (i32.sub (local.get $lines) (i32.const 1)))))))

    (global.set $flags (local.get $seen))
    (local.get $at)))
