; A stand-in BIOS for MAME's ibm5160 and ibm5170: 64 KB at F0000h.
;
; mame.py defines VIDEO (one of VIDEO_*), RAM_KB, END_OF_TRACK and TICKS_PER_DAY; and as 0 or 1, AT,
; CARRY_LEFT_ALONE, NMI_VIDEO and STATIC_RAM.

bits 16
cpu 8086
org 0

%include "data.inc"

    db "PITSTOP stand-in BIOS"
    times 0xE000 - ($ - $$) db 0xFF

%include "post.inc"
%include "system.inc"
%include "timer.inc"
%include "keyboard.inc"
%include "nmi.inc"
%include "disk.inc"
%if VIDEO != VIDEO_NONE
    %include "video.inc"
%endif
%if AT
    %include "rtc.inc"
%endif

    times 0xFFF0 - ($ - $$) db 0xFF
    jmp ROM_SEGMENT:post
    db "01/01/00", 0xFF
    db 0xFE - 2 * AT            ; the model: FEh is an XT, FCh an AT
    db 0                        ; roms.py makes this the checksum
