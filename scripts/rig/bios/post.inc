; Power-on: leaves the chips and the data area as an IBM BIOS does, then boots.

post:
    cli
    cld
    xor ax, ax
    mov ss, ax
    mov sp, 0x7C00
    call start_board
    call start_timer
    call start_pics
    call set_vectors
    call fill_data_area
%if AT
    call start_rtc
%else
    OUT_BYTE 0xA0, 0x80         ; let NMI through
%endif
    mov ax, 3
    int 0x10
    sti
    int 0x19

start_board:
    out 0x0D, al                ; reset the DMA controller
%if AT
    out 0xDA, al
    OUT_BYTE 0xD6, 0xC0         ; the second controller carries the first
    OUT_BYTE 0xD4, 0
    OUT_BYTE PORT_B, 0
%else
    OUT_BYTE 0xA0, 0
    OUT_BYTE 0x63, 0x99         ; 8255: A and C in, B out
    OUT_BYTE PORT_B, 0xC8       ; clear the keyboard's shift register
    OUT_BYTE PORT_B, 0x48
%if !STATIC_RAM
    OUT_BYTE 0x01, 0xFF         ; channel 0 refreshes 64 KB, over and over
    out 0x01, al
    OUT_BYTE 0x0B, 0x58
    OUT_BYTE 0x08, 0
    out 0x0A, al
%endif
%endif
    ret

start_timer:
%if AT || !STATIC_RAM
    OUT_BYTE PIT_CONTROL, 0x54  ; refresh: low byte only, mode 2
    OUT_BYTE PIT_COUNTER_0 + 1, 18
%endif
    OUT_BYTE PIT_CONTROL, 0x36  ; tick: mode 3, 65,536
    OUT_BYTE PIT_COUNTER_0, 0
    out PIT_COUNTER_0, al
    OUT_BYTE PIT_CONTROL, 0xB6  ; what the start-up beep leaves behind
    OUT_BYTE PIT_COUNTER_0 + 2, 0x33
    OUT_BYTE PIT_COUNTER_0 + 2, 0x05
    ret

start_pics:
%if AT
    OUT_BYTE PIC_MASTER, 0x11
    OUT_BYTE PIC_MASTER + 1, 0x08
    OUT_BYTE PIC_MASTER + 1, 0x04
    OUT_BYTE PIC_MASTER + 1, 0x01
    OUT_BYTE PIC_MASTER + 1, 0xB8
    OUT_BYTE PIC_SLAVE, 0x11
    OUT_BYTE PIC_SLAVE + 1, 0x70
    OUT_BYTE PIC_SLAVE + 1, 0x02
    OUT_BYTE PIC_SLAVE + 1, 0x01
    OUT_BYTE PIC_SLAVE + 1, 0xFD
%else
    OUT_BYTE PIC_MASTER, 0x13
    OUT_BYTE PIC_MASTER + 1, 0x08
    OUT_BYTE PIC_MASTER + 1, 0x09
    OUT_BYTE PIC_MASTER + 1, 0xBC
%endif
    ret

; Vectors that the table does not name are zero, as on the real machines.
set_vectors:
    xor ax, ax
    mov es, ax
    mov di, ax
    mov cx, 0x500 / 2           ; the data area too
    rep stosw
    mov si, vectors
.row:
    cs lodsw
    mov cl, ah
    jcxz .done
    mov ah, 4
    mul ah
    mov di, ax
    cs lodsw
.vector:
    stosw
    mov [es:di], cs
    add di, 2
    loop .vector
    jmp .row
.done:
    ret

; The first vector, how many, and the handler. Later rows override earlier ones.
%macro VECTORS 3
    db %1, %2
    dw %3
%endmacro

vectors:
    VECTORS 0x00, 0x1D, ignore
    VECTORS 0x02, 1, nmi
    VECTORS 0x08, 1, timer_interrupt
    VECTORS 0x09, 1, keyboard_interrupt
    VECTORS 0x0A, 6, unexpected_interrupt
%if VIDEO != VIDEO_NONE
    VECTORS 0x10, 1, video_service
%endif
    VECTORS 0x11, 1, equipment_service
    VECTORS 0x12, 1, memory_service
    VECTORS 0x13, 1, disk_service
    VECTORS 0x15, 1, system_service
    VECTORS 0x16, 1, keyboard_service
    VECTORS 0x18, 1, boot_failure
    VECTORS 0x19, 1, bootstrap
    VECTORS 0x1A, 1, time_service
    VECTORS 0x1E, 1, diskette_parameters
%if AT
    VECTORS 0x4A, 1, ignore
    VECTORS 0x70, 1, rtc_interrupt
    VECTORS 0x71, 7, unexpected_slave_interrupt
%endif
    dw 0

fill_data_area:
    LOAD_DATA_SEGMENT
    mov word [serial_ports], 0x3F8
    mov word [serial_ports + 2], 0x2F8
%if VIDEO == VIDEO_NONE
    mov word [equipment], 0x0401 ; two serial ports and a floppy drive
%else
    mov word [equipment], 0x0401 | (VIDEO + 1) << 4
%endif
    mov word [memory_kb], RAM_KB
    mov word [ring_head], ring
    mov word [ring_tail], ring
    mov word [ring_limits], ring
    mov word [ring_limits + 2], ring_end
    ret
