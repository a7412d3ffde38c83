#!/usr/bin/perl
# Sends each line of input to the port that is named, by open, write and close, and then echoes it.
# It writes every tenth line a character at a time.
use strict;
use warnings;
use Device::SerialPort;

my $path = shift;
STDOUT->autoflush(1);
while ( my $line = <> ) {
    chomp $line;
    my $port = Device::SerialPort->new($path) or die "cannot open $path: $!\n";
    $port->baudrate(9600);
    $port->parity('odd');
    $port->write_settings or die "cannot set $path up\n";
    $port->dtr_active(1)  or die "cannot raise DTR\n";
    my @pieces = $. % 10 ? "\f$line" : split //, "\f$line";
    $port->write($_) for @pieces;
    $port->close or die "cannot close $path\n";
    print "$line\n";
}
