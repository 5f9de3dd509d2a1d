@echo off
rem Double-click to install or upgrade xlspares for this user.
setlocal
title Install xlspares
set "bootstrap=%~dp0bootstrap.py"
set "status=1"
if not exist "%bootstrap%" goto packed

call :find_python
if defined python goto install

echo xlspares needs a 64-bit Python 3.11 or later, other than the Microsoft Store's. None was found.
where winget >nul 2>nul
if errorlevel 1 goto no_python
choice /m "Install Python 3.13 from python.org now, for you alone"
if errorlevel 2 goto no_python
if not errorlevel 1 goto no_python
winget install --id Python.Python.3.13 --exact --source winget --scope user --architecture x64 --override "/passive InstallAllUsers=0 Include_launcher=0"
call :find_python
if not defined python goto no_python

:install
%python% -I -B "%bootstrap%" %*
set "status=%errorlevel%"
goto end

:packed
echo The download is still packed. Right-click the zip file, choose Extract All,
echo and double-click install.cmd in the new folder.
goto end

:no_python
echo.
echo To get Python without administrator rights:
echo   1. Open https://www.python.org/downloads/windows/
echo   2. Under Python 3.13, download "Windows installer (64-bit)" and open it.
echo   3. Untick "Use admin privileges when installing py.exe", and click Install Now.
echo   4. Double-click install.cmd again.

:end
echo.
pause
exit /b %status%

:find_python
rem A brand-new Python may lack prebuilt libraries, so it comes last.
set "python="
for %%v in (313 312 311) do call :try_folder %%v
for %%v in (3.13 3.12 3.11 3) do call :try_command py.exe -%%v
call :try_command python.exe
exit /b

:try_folder
if defined python exit /b
"%LOCALAPPDATA%\Programs\Python\Python%1\python.exe" -I -B "%bootstrap%" --suitable <nul >nul 2>nul
if "%errorlevel%"=="0" set python="%LOCALAPPDATA%\Programs\Python\Python%1\python.exe"
exit /b

:try_command
if defined python exit /b
%* -I -B "%bootstrap%" --suitable <nul >nul 2>nul
if "%errorlevel%"=="0" set "python=%*"
exit /b
