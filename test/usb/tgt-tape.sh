#!/bin/sh
# In the virtual machine: makes /dev/nst0 a tape that tgt serves on the machine's own loopback.
set -e
target=iqn.2001-04.invalid:tape
/usr/sbin/modprobe -d /project/.cache/usb-guest/packages -a st sg crc32c_generic iscsi_tcp
mkdir -p /var/run
tgtimg --op new --device-type tape --barcode T1 --size 64 --type data --file /tmp/tape.img --thin-provisioning
tgtd --iscsi portal=127.0.0.1:3260 > /dev/null 2>&1
until tgtadm --lld iscsi --op new --mode target --tid 1 -T $target 2> /dev/null; do sleep 0.2; done
tgtadm --lld iscsi --op new --mode logicalunit --tid 1 --lun 1 --device-type tape --bstype ssc -b /tmp/tape.img
tgtadm --lld iscsi --op bind --mode target --tid 1 -I 127.0.0.1
iscsistart -i iqn.2001-04.invalid:host -t $target -g 1 -a 127.0.0.1
until [ -e /dev/nst0 ]; do sleep 0.2; done
udevadm settle
